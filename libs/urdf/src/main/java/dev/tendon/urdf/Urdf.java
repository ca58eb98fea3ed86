package dev.tendon.urdf;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.api.config.JointType;
import dev.tendon.text.Names;
import dev.tendon.text.Text;
import dev.tendon.urdf.UrdfChain.Hinge;
import dev.tendon.urdf.UrdfJoint.Kind;
import dev.tendon.urdf.UrdfJoint.Mimic;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** A robot's tree of links and joints. Meshes, masses and simulators' tags play no part. */
public final class Urdf {
  private final UrdfSource source;
  private final Map<String, XmlElement> links;
  private final Map<String, UrdfJoint> joints = new LinkedHashMap<>();
  private final Map<String, UrdfJoint> jointByChild = new HashMap<>();
  private final Mimics mimics;

  private Urdf(UrdfSource source, XmlElement robot) {
    this.source = source;
    links = named(robot, "link");
    if (links.isEmpty()) {
      throw source.error(robot.line(), "the robot has no <link>; export it again");
    }
    named(robot, "joint").forEach((name, joint) -> add(JointElement.read(source, joint, name)));
    mimics = new Mimics(source, joints);
  }

  /** A refusal names the file and the line. */
  public static Urdf parse(UrdfSource source) {
    if (source.hasXacroName()) {
      throw source.xacroError(1);
    }
    if (source.text().isBlank()) {
      throw source.error(1, "the file is empty; export or convert the robot again");
    }
    XmlElement root = XmlOutline.parse(source);
    if (!root.name().equals("robot")) {
      throw source.error(
          root.line(),
          "URDF starts with <robot>, and this with <%s>; export the robot as URDF"
              .formatted(root.name()));
    }
    return new Urdf(source, root);
  }

  private Map<String, XmlElement> named(XmlElement robot, String tag) {
    Map<String, XmlElement> byName = new LinkedHashMap<>();
    for (XmlElement element : robot.children()) {
      if (!element.name().equalsIgnoreCase(tag)) {
        continue;
      }
      String name = element.attributes().getOrDefault("name", "");
      if (name.isEmpty() || !element.name().equals(tag)) {
        throw source.error(element.line(), "write this as <%s name=\"...\">".formatted(tag));
      }
      XmlElement first = byName.putIfAbsent(name, element);
      if (first != null) {
        throw source.error(
            element.line(),
            "the %s on line %s is called %s too; give each its own name"
                .formatted(tag, first.line(), Text.quote(name)));
      }
    }
    return byName;
  }

  private void add(UrdfJoint joint) {
    for (String link : List.of(joint.parent(), joint.child())) {
      if (!links.containsKey(link)) {
        throw error(joint, "hangs on nothing, as there is " + unknownLink(link));
      }
    }
    UrdfJoint other = jointByChild.putIfAbsent(joint.child(), joint);
    if (other != null) {
      throw error(
          joint,
          "has the same child as %s on line %s; URDF has no closed loops, so remove one"
              .formatted(Text.quote(other.name()), other.line()));
    }
    joints.put(joint.name(), joint);
  }

  /** By name, in the file's order. */
  public Map<String, UrdfJoint> joints() {
    return Collections.unmodifiableMap(joints);
  }

  /** A joint's limits, narrowed by those of the joints that mimics tie to it. */
  public JointLimits limitsOf(UrdfJoint joint) {
    return mimics.limitsOf(joint);
  }

  /** The joint that moves this one: itself, unless it is a mimic. */
  public UrdfJoint sourceOf(UrdfJoint joint) {
    return mimics.sourceOf(joint);
  }

  /** Returns the name of a link, and refuses any other. */
  public String requireLink(String name) {
    if (!links.containsKey(name)) {
      throw new TendonException(ErrorCode.BAD_REQUEST, source.name() + " has " + unknownLink(name));
    }
    return name;
  }

  private String unknownLink(String name) {
    return "no link %s; %s".formatted(Text.quote(name), Names.suggest(name, links.keySet()));
  }

  /** The one link that hangs from no joint. */
  public String root() {
    return only(jointByChild.keySet(), "root", "join them, or name the base");
  }

  /** The one link from which no joint hangs. */
  public String leaf() {
    Set<String> parents =
        joints.values().stream().map(UrdfJoint::parent).collect(Collectors.toSet());
    return only(parents, "end", "name one as the tool");
  }

  private String only(Set<String> others, String what, String cure) {
    List<String> found = links.keySet().stream().filter(link -> !others.contains(link)).toList();
    if (found.size() != 1) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          found.isEmpty()
              ? "the joints of %s form a loop; remove one".formatted(source.name())
              : "%s has %s %s links (%s); %s"
                  .formatted(
                      source.name(),
                      found.size(),
                      what,
                      found.stream().limit(6).map(Text::quote).collect(Collectors.joining(", ")),
                      cure));
    }
    return found.get(0);
  }

  /** The way between two links, which may lead up the tree before it leads down. */
  public UrdfChain chain(String base, String tool) {
    List<UrdfJoint> up = jointsAbove(requireLink(base));
    List<UrdfJoint> down = jointsAbove(requireLink(tool));
    if (!top(base, up).equals(top(tool, down))) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "no joints of %s lead from %s to %s; add the one that is missing above %s"
              .formatted(
                  source.name(), Text.quote(base), Text.quote(tool), Text.quote(top(tool, down))));
    }
    while (!up.isEmpty()
        && !down.isEmpty()
        && up.get(up.size() - 1).equals(down.get(down.size() - 1))) {
      up.remove(up.size() - 1);
      down.remove(down.size() - 1);
    }
    Collections.reverse(down);
    ChainBuilder chain = new ChainBuilder();
    for (UrdfJoint joint : up) {
      chain.move(joint, -1);
      chain.place(joint.origin().inverse());
    }
    for (UrdfJoint joint : down) {
      chain.place(joint.origin());
      chain.move(joint, 1);
    }
    if (chain.hinges.isEmpty()) {
      throw new TendonException(
          ErrorCode.BAD_REQUEST,
          "no joint of %s moves %s against %s; name a link at the far end of the arm as the tool"
              .formatted(source.name(), Text.quote(tool), Text.quote(base)));
    }
    return new UrdfChain(List.copyOf(chain.driven), List.copyOf(chain.hinges), chain.rigid);
  }

  /** Nearest first. */
  private List<UrdfJoint> jointsAbove(String link) {
    List<UrdfJoint> above = new ArrayList<>();
    for (UrdfJoint joint = jointByChild.get(link);
        joint != null;
        joint = jointByChild.get(joint.parent())) {
      if (above.size() == joints.size()) {
        throw error(joint, "is part of a loop; URDF has no closed loops, so remove one joint");
      }
      above.add(joint);
    }
    return above;
  }

  private static String top(String link, List<UrdfJoint> above) {
    return above.isEmpty() ? link : above.get(above.size() - 1).parent();
  }

  private TendonException error(UrdfJoint joint, String cause) {
    return source.error(joint.line(), "joint " + Text.quote(joint.name()) + " " + cause);
  }

  private final class ChainBuilder {
    private static final int MOST_HINGES = 100;

    final List<UrdfJoint> driven = new ArrayList<>();
    final List<Hinge> hinges = new ArrayList<>();
    // Since the last hinge.
    Transform rigid = Transform.IDENTITY;

    void place(Transform next) {
      rigid = rigid.then(next);
    }

    /** {@code sign} is -1 on the way from the joint's child to its parent. */
    void move(UrdfJoint joint, int sign) {
      if (joint.kind() == Kind.FIXED) {
        return;
      }
      if (!joint.kind().hasAxis()) {
        throw error(
            joint,
            "is %s, so no servo tells its position; make it fixed, or name %s as the base"
                .formatted(joint.kind().key(), Text.quote(joint.child())));
      }
      if (joint.axis().length() == 0) {
        throw error(joint, "moves, but its axis is 0 0 0; give one such as <axis xyz=\"0 0 1\"/>");
      }
      if (hinges.size() == MOST_HINGES) {
        throw error(
            joint, "makes over " + MOST_HINGES + " moving joints; name a nearer base or tool");
      }
      Vector3 axis = joint.axis().times(sign / joint.axis().length());
      JointType type = joint.kind().type();
      Mimic law = mimics.lawOf(joint);
      rigid = new Hinge(rigid, type, axis, 0, 0).move(rigid, law.offset());
      if (law.multiplier() != 0) {
        UrdfJoint driver = mimics.sourceOf(joint);
        if (!driven.contains(driver)) {
          driven.add(driver);
        }
        hinges.add(new Hinge(rigid, type, axis, driven.indexOf(driver), law.multiplier()));
        rigid = Transform.IDENTITY;
      }
    }
  }
}
