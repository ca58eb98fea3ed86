package dev.tendon.urdf;

import java.util.List;
import java.util.Map;

/** An element of the file, with the line on which it starts. */
record XmlElement(
    String name, int line, Map<String, String> attributes, List<XmlElement> children) {}
