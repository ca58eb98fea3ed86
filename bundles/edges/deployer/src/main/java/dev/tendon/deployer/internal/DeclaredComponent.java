package dev.tendon.deployer.internal;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.osgi.framework.Bundle;
import org.osgi.service.component.ComponentConstants;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * What a bundle says of one of its Declarative Services components. The runtime tells only after
 * the bundle has started, and then just logs what it cannot read.
 *
 * @param needs the services that it cannot run without
 */
record DeclaredComponent(
    String name, String implementation, Set<String> provides, Set<Need> needs) {

  /** A mandatory reference; {@code target} is a filter or empty. */
  record Need(String service, String target) {
    @Override
    public String toString() {
      return target.isEmpty() ? service : service + " " + target;
    }
  }

  static List<DeclaredComponent> allOf(Bundle bundle) throws JarRejection {
    String header = bundle.getHeaders("").get(ComponentConstants.SERVICE_COMPONENT);
    List<DeclaredComponent> components = new ArrayList<>();
    for (String path : header == null ? new String[0] : header.split("[, ]+", -1)) {
      for (URL descriptor : descriptors(bundle, path)) {
        read(descriptor).forEach(component -> components.add(of(component)));
      }
    }
    return components;
  }

  private static List<URL> descriptors(Bundle bundle, String path) throws JarRejection {
    if (path.isEmpty()) {
      return List.of();
    }
    if (path.contains("*")) {
      int slash = path.lastIndexOf('/');
      Enumeration<URL> found =
          bundle.findEntries("/" + path.substring(0, slash + 1), path.substring(slash + 1), false);
      return found == null ? List.of() : Collections.list(found);
    }
    URL entry = bundle.getEntry(path);
    if (entry == null) {
      throw JarRejection.broken("its component descriptor " + path + " is missing; build it again");
    }
    return List.of(entry);
  }

  private static List<Element> read(URL descriptor) throws JarRejection {
    try (InputStream in = descriptor.openStream()) {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      DocumentBuilder parser = factory.newDocumentBuilder();
      // The default handler prints to the terminal.
      parser.setErrorHandler(new DefaultHandler());
      return elements(parser.parse(in).getElementsByTagNameNS("*", "component"));
    } catch (IOException | SAXException | ParserConfigurationException e) {
      throw JarRejection.broken(
          "its component descriptor " + descriptor.getPath() + " is wrong", e);
    }
  }

  private static DeclaredComponent of(Element component) {
    String implementation =
        children(component, "implementation")
            .map(e -> e.getAttribute("class"))
            .findAny()
            .orElse("");
    return new DeclaredComponent(
        component.hasAttribute("name") ? component.getAttribute("name") : implementation,
        implementation,
        children(component, "provide")
            .map(e -> e.getAttribute("interface"))
            .collect(Collectors.toSet()),
        children(component, "reference")
            .filter(e -> !e.getAttribute("cardinality").startsWith("0"))
            .map(e -> new Need(e.getAttribute("interface"), e.getAttribute("target")))
            .collect(Collectors.toSet()));
  }

  private static Stream<Element> children(Element parent, String name) {
    return elements(parent.getElementsByTagNameNS("*", name)).stream();
  }

  private static List<Element> elements(NodeList nodes) {
    return IntStream.range(0, nodes.getLength()).mapToObj(i -> (Element) nodes.item(i)).toList();
  }
}
