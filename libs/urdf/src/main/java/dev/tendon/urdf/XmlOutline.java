package dev.tendon.urdf;

import dev.tendon.text.Text;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParser;
import javax.xml.parsers.SAXParserFactory;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.Locator;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.ext.DefaultHandler2;
import org.xml.sax.helpers.LocatorImpl;

/**
 * Parses the XML, and keeps of it the root, its links and joints, and what is directly in a joint.
 * It never opens another file or an address.
 */
final class XmlOutline extends DefaultHandler2 {
  private static final String MOST_ENTITY_CHARACTERS = "1000000";

  private final UrdfSource source;
  private final XmlElement document = new XmlElement("", 0, Map.of(), new ArrayList<>());
  private final Deque<XmlElement> kept = new ArrayDeque<>(List.of(document));
  private Locator locator = new LocatorImpl();
  private int depth;
  // The parser tells where a tag ends. It began where whatever came before it ended.
  private int lastLine;

  private XmlOutline(UrdfSource source) {
    this.source = source;
  }

  /** Returns the root element. */
  static XmlElement parse(UrdfSource source) {
    XmlOutline outline = new XmlOutline(source);
    try {
      SAXParser parser = closedParser();
      parser.setProperty("http://xml.org/sax/properties/lexical-handler", outline);
      parser.setProperty("http://xml.org/sax/properties/declaration-handler", outline);
      parser.parse(new InputSource(new StringReader(withoutRemarks(source.text()))), outline);
    } catch (SAXParseException e) {
      throw source.error(Math.max(1, e.getLineNumber()), "not valid XML: " + e.getMessage());
    } catch (SAXException | IOException e) {
      throw source.error(Math.max(1, outline.lastLine), "not valid XML: " + e.getMessage());
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException(e);
    }
    return outline.document.children().get(0);
  }

  // It is not aware of namespaces, since Gazebo's tags often have prefixes that nothing declares.
  private static SAXParser closedParser() throws ParserConfigurationException, SAXException {
    SAXParserFactory factory = SAXParserFactory.newDefaultInstance();
    factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
    factory.setFeature("http://xml.org/sax/features/external-general-entities", false);
    factory.setFeature("http://xml.org/sax/features/external-parameter-entities", false);
    factory.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
    SAXParser parser = factory.newSAXParser();
    parser.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
    parser.setProperty("jdk.xml.totalEntitySizeLimit", MOST_ENTITY_CHARACTERS);
    return parser;
  }

  /**
   * Leaves only the line ends of comments and declarations. ROS's parser takes dashes in a comment
   * and a declaration that does not come first, so real files have both, and strict XML has
   * neither.
   */
  private static String withoutRemarks(String text) {
    StringBuilder plain = new StringBuilder(text.length());
    int copied = 0;
    for (int at = text.indexOf('<'); at >= 0; at = text.indexOf('<', at + 1)) {
      boolean data = text.startsWith("<![CDATA[", at);
      String close =
          data
              ? "]]>"
              : text.startsWith("<!--", at) ? "-->" : text.startsWith("<?", at) ? "?>" : "";
      if (close.isEmpty()) {
        continue;
      }
      int end = text.indexOf(close, at + 2);
      if (end < 0) {
        break;
      }
      if (!data) {
        plain.append(text, copied, at);
        copied = end + close.length();
        text.substring(at, end).chars().filter(c -> c == '\n').forEach(c -> plain.append('\n'));
      }
      at = end;
    }
    return plain.append(text, copied, text.length()).toString();
  }

  @Override
  public void setDocumentLocator(Locator locator) {
    this.locator = locator;
  }

  @Override
  public void startElement(String uri, String localName, String name, Attributes attributes) {
    int line = depth == 0 ? locator.getLineNumber() : lastLine;
    XmlElement parent = kept.getLast();
    // Inside a link or a simulator's tag, what a conversion has left behind hides no joint.
    boolean mayHideJoints = kept.size() <= 2 ? depth <= 1 : !parent.name().equals("link");
    if (mayHideJoints && (name.startsWith("xacro:") || name.equals("macro"))) {
      throw source.xacroError(line);
    }
    boolean wanted =
        switch (depth) {
          case 0 -> true;
          case 1 -> name.equalsIgnoreCase("link") || name.equalsIgnoreCase("joint");
          case 2 -> kept.size() == 3 && parent.name().equals("joint");
          default -> false;
        };
    if (wanted) {
      XmlElement element = new XmlElement(name, line, values(attributes, line), new ArrayList<>());
      parent.children().add(element);
      kept.addLast(element);
    }
    depth++;
    lastLine = locator.getLineNumber();
  }

  private Map<String, String> values(Attributes attributes, int line) {
    Map<String, String> values = new LinkedHashMap<>();
    for (int i = 0; i < attributes.getLength(); i++) {
      String value = attributes.getValue(i);
      if (value.contains("${") || value.contains("$(")) {
        throw source.xacroError(line);
      }
      values.put(attributes.getQName(i), Text.strip(value));
    }
    return values;
  }

  @Override
  public void endElement(String uri, String localName, String name) {
    if (kept.size() > depth) {
      kept.removeLast();
    }
    depth--;
    lastLine = locator.getLineNumber();
  }

  @Override
  public void characters(char[] text, int start, int length) {
    lastLine = locator.getLineNumber();
  }

  @Override
  public void startDTD(String name, @Nullable String publicId, @Nullable String systemId) {
    if (systemId != null) {
      refuseExternal("an external entity as its DTD");
    }
  }

  @Override
  public void externalEntityDecl(String name, @Nullable String publicId, String systemId) {
    refuseExternal("the external entity " + Text.quote(name));
  }

  @Override
  public void unparsedEntityDecl(
      String name, @Nullable String publicId, String systemId, String notation) {
    externalEntityDecl(name, publicId, systemId);
  }

  private void refuseExternal(String what) {
    throw source.error(
        locator.getLineNumber(),
        "it declares "
            + what
            + ", and external entities are never read; put their text into the file, and remove the <!DOCTYPE>");
  }
}
