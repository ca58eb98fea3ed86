package dev.tendon.urdf;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tendon.api.TendonException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class UrdfTest {
  private static final String DECLARATION = "<?xml version=\"1.0\" encoding=\"utf-8\"?>";
  private static final String PLAIN =
      DECLARATION
          + """

          <robot name="arm">
            <link name="base"/> <link name="upper"/> <link name="hand"/> <link name="tip"/>
            <joint name="épaule" type="revolute">
              <parent link="base"/> <child link="upper"/>
              <origin xyz="0 0 0.125" rpy="0 0 0"/>
              <axis xyz="0 0 1"/>
              <limit lower="-1.5" upper="0.5" velocity="2" effort="1"/>
            </joint>
            <joint name="the slide" type="prismatic">
              <parent link="upper"/> <child link="hand"/>
              <axis xyz="1 0 0"/>
              <limit lower="0" upper="0.25" velocity="0" effort="0"/>
            </joint>
            <joint name="mount" type="fixed">
              <parent link="hand"/> <child link="tip"/> <origin xyz="0.5 0 0"/>
            </joint>
          </robot>
          """;

  @TempDir Path folder;

  private Urdf read(String name, byte[] bytes) throws IOException {
    return Urdf.parse(UrdfSource.read(Files.write(folder.resolve(name), bytes)));
  }

  private Urdf read(String text) throws IOException {
    return read("arm.urdf", text.getBytes(UTF_8));
  }

  private static String changed(String old, String replacement) {
    assertThat(PLAIN).contains(old);
    return PLAIN.replace(old, replacement);
  }

  private static String with(String elements) {
    return changed("</robot>", elements + "</robot>");
  }

  private static String joint(String name, String type, String inside) {
    return "<link name='%s'/><joint name='%1$s' type='%s'><parent link='tip'/><child link='%1$s'/>%s</joint>"
        .formatted(name, type, inside);
  }

  private static Named<byte[]> saved(String name, String text) {
    return Named.of(name, text.getBytes(UTF_8));
  }

  static Stream<Named<byte[]>> sameRobot() {
    Charset windows = Charset.forName("windows-1252");
    return Stream.of(
        saved("plain", PLAIN),
        saved("byte-order mark", "\uFEFF" + PLAIN),
        Named.of("UTF-16 LE, declared as UTF-8", ("\uFEFF" + PLAIN).getBytes(UTF_16LE)),
        Named.of("UTF-16 BE, no mark", changed("utf-8", "UTF-16").getBytes(UTF_16BE)),
        saved("UTF-8, declared as UTF-16", changed("utf-8", "utf-16")),
        Named.of(
            "a declared code page", changed("utf-8", "IBM850").getBytes(Charset.forName("IBM850"))),
        Named.of("an undeclared code page", PLAIN.getBytes(windows)),
        saved("CRLF", PLAIN.replace("\n", "\r\n")),
        saved("CR", PLAIN.replace("\n", "\r")),
        saved("one line", PLAIN.replace("\n", "")),
        saved("a comment first", "\n<!-- ---- from ${CAD} ---- -->\n" + PLAIN),
        saved("a joint in a comment", with("<!-- <joint name='mount'/> <xacro:x/> -->")),
        saved("character data", with("<gazebo><![CDATA[ <!-- ]]></gazebo><!-- x -->")),
        saved(
            "attributes on lines",
            changed("<origin xyz=\"0 0 0.125\" ", "<origin\n xyz = ' 0\t0\n 0.125 '\n")),
        saved("exponents", changed("0 0 0.125", "+0. 0E+00 1.25E-01")),
        saved("a long axis", changed("0 0 1\"", "0 0 1000\"")),
        saved("an axis with more", changed("<axis xyz=\"0 0 1", "<axis rpy='0 0 0' xyz=\"0 0 1")),
        saved(
            "a colour left over from xacro",
            changed(
                "<link name=\"tip\"/>", "<link name='tip'><visual><xacro:grey/></visual></link>")),
        saved("no axis, so x", changed("<axis xyz=\"1 0 0\"/>", "")),
        saved("a quaternion", changed("rpy=\"0 0 0\"", "quat_xyzw=\"0 0 0 1\"")),
        saved(
            "a fixed joint's zeros",
            changed("<origin xyz=\"0.5", "<axis xyz='0 0 0'/><limit/><origin xyz=\"0.5")),
        saved(
            "soft limits",
            changed(
                "<axis xyz=\"0 0 1\"/>",
                "<axis xyz='0 0 1'/><safety_controller soft_upper_limit='0'/><dynamics/>")),
        saved(
            "joints of others",
            with(
                "<transmission><joint name='mount'><origin/></joint></transmission><ros2_control><joint name='x'/></ros2_control><gazebo><joint name='y' type='fixed'/><sensor:camera/></gazebo>")),
        saved(
            "a mesh",
            changed(
                "<link name=\"hand\"/>",
                "<link name='hand'><visual><origin xyz='1,5'/><mesh filename='$(find a)/b.stl'/></visual></link>")),
        saved(
            "an unused namespace",
            changed("name=\"arm\"", "name='arm' xmlns:xacro='http://www.ros.org/wiki/xacro'")),
        saved("a floating joint elsewhere", with(joint("ball", "floating", ""))),
        saved(
            "an internal entity",
            changed(DECLARATION, "<!DOCTYPE robot [<!ENTITY high '0.125'>]>")
                .replace("0 0 0.125", "0 0 &high;")));
  }

  @ParameterizedTest
  @MethodSource("sameRobot")
  void readsWhatExportersAndEditorsWrite(byte[] file) throws IOException {
    Urdf urdf = read("arm.urdf", file);
    UrdfChain chain = urdf.chain(urdf.root(), "tip");

    assertThat(chain.joints()).extracting(UrdfJoint::name).containsExactly("épaule", "the slide");
    assertThat(chain.hinges())
        .map(hinge -> List.of(hinge.origin().position(), hinge.axis()))
        .containsExactly(
            List.of(new Vector3(0, 0, 0.125), new Vector3(0, 0, 1)),
            List.of(Vector3.ZERO, new Vector3(1, 0, 0)));
    assertThat(chain.tip().position()).isEqualTo(new Vector3(0.5, 0, 0));
    assertThat(chain.joints())
        .map(urdf::limitsOf)
        .map(limits -> List.of(limits.lower(), limits.upper(), limits.velocity()))
        .containsExactly(List.of(-1.5, 0.5, 2.0), List.of(0.0, 0.25, Double.POSITIVE_INFINITY));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          0 0 0.125            | 0 0 0,125                  | 6  | decimal point and no comma
          0 0 0.125            | 0, 0, 0.125                | 6  | decimal point and no comma
          0 0 0.125            | 0 0                        | 6  | 3 numbers
          0 0 0.125            | 0 0 0 0.125                | 6  | 3 numbers
          0 0 0.125            | 0 0 125mm                  | 6  | a finite number
          0 0 0.125            | 0 0 nan                    | 6  | a finite number
          0 0 0.125            | 0 0 1e300                  | 6  | too large
          0 0 0.125            | 0 0 ${height}              | 6  | this is xacro
          "-1.5"               | "-1,5"                     | 8  | decimal point and no comma
          "-1.5"               | "1.5"                      | 8  | no room
          "-1.5"               | ""                         | 8  | a finite number
          lower="-1.5"         | Lower="-1.5"               | 8  | write lower
          <limit lower="-1.5"  | <limits lower="-1.5"       | 8  | write <limit>
          rpy=                 | ryp=                       | 6  | no attribute 'ryp'
          rpy=                 | quat_xyzw="0 0 0 1" rpy=   | 6  | either rpy or
          <axis xyz="0 0 1"/>  | <axis xzy="0 0 1"/>        | 7  | write xyz
          <axis xyz="0 0 1"/>  | <origin/>                  | 7  | on line 6 already
          <axis xyz="0 0 1"/>  | <axis xyz="0 0 0"/>        | 4  | its axis is 0 0 0
          <axis xyz="0 0 1"/>  | <axis xyz="0 0 1">         | 9  | not valid XML
          <axis xyz="0 0 1"/>  | <mimic joint="slide"/>     | 4  | which is no joint
          <axis xyz="0 0 1"/>  | <mimic joint="épaule"/>    | 4  | mimicking itself
          <axis xyz="0 0 1"/>  | <xacro:insert_block/>      | 7  | this is xacro
          revolute             | revolut                    | 4  | did you mean 'revolute'?
          revolute             | planar                     | 4  | name 'upper' as the base
          <parent link="base"/>| ~~                         | 4  | needs <parent link=
          <child link="hand"/> | <child link="hnd"/>        | 10 | did you mean 'hand'?
          <child link="tip"/>  | <child link="hand"/>       | 15 | same child as 'the slide'
          <parent link="base"/>| <parent link="tip"/>       | 15 | part of a loop
          "mount"              | "the slide"                | 15 | on line 10 is called
          robot                | sdf                        | 2  | export the robot as URDF
          """)
  void refusesWithTheLineAndTheCure(String old, String replacement, int line, String cure) {
    assertThatThrownBy(() -> read(changed(old, replacement)).chain("base", "tip"))
        .isInstanceOf(TendonException.class)
        .hasMessageStartingWith("arm.urdf line " + line + ": ")
        .hasMessageContaining(cure);
  }

  @Test
  void theEmptyFileThatAFailedConversionLeavesIsNamedAsSuch() {
    assertThatThrownBy(() -> read("")).hasMessageContaining("arm.urdf line 1: the file is empty");
  }

  @Test
  void aTagOfSeveralLinesIsNamedByItsFirst() {
    String text = changed("<origin xyz=\"0 0 0.125\" ", "<!--\n-->\n<origin xyz='x'\n\n");
    assertThatThrownBy(() -> read(text.replace("\n", "\r\n")))
        .hasMessageStartingWith("arm.urdf line 8: ");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "lower='0' upper='0'",
        "",
        "lower='-1e16' upper='1e16'",
        "lower='-inf' upper='INF'"
      })
  void limitsThatAreNotSetAreNone(String range) throws IOException {
    JointLimits limits =
        read(changed("lower=\"-1.5\" upper=\"0.5\"", range)).joints().get("épaule").limits();
    assertThat(List.of(-limits.lower(), limits.upper())).containsOnly(Double.POSITIVE_INFINITY);
  }

  @Test
  void aContinuousJointKeepsItsSpeedLimitAlone() throws IOException {
    JointLimits limits = read(changed("revolute", "continuous")).joints().get("épaule").limits();
    assertThat(List.of(-limits.lower(), limits.upper(), limits.velocity()))
        .containsExactly(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, 2.0);
  }

  @Test
  void theLimitsOfAMimicsMimicHoldForTheSource() throws IOException {
    // second = -2 * (épaule + 0.25) + 1, so its 0 to 2.5 is the source's 0.25 to -1.
    Urdf urdf =
        read(
            with(
                joint(
                        "second",
                        "revolute",
                        "<limit lower='0' upper='2.5' velocity='1'/><mimic joint='first' multiplier='-2' offset='1'/>")
                    + joint("first", "continuous", "<mimic joint='épaule' offset='0.25'/>")));

    JointLimits limits = urdf.limitsOf(urdf.joints().get("épaule"));
    assertThat(List.of(limits.lower(), limits.upper(), limits.velocity()))
        .containsExactly(-1.0, 0.25, 0.5);
    assertThat(urdf.chain("tip", "second").joints())
        .extracting(UrdfJoint::name)
        .containsExactly("épaule");
  }

  @Test
  void aMimicThatLocksItsSourceIsRefused() throws IOException {
    Urdf urdf =
        read(
            with(
                joint(
                    "finger",
                    "prismatic",
                    "<limit lower='0' upper='1'/><mimic joint='the slide' multiplier='-1'/>")));
    assertThatThrownBy(() -> urdf.limitsOf(urdf.joints().get("the slide")))
        .hasMessageContainingAll("line 18", "'finger' leave no room for 'the slide'");
  }

  @Test
  void aMissingJointIsNotTakenForAnotherBase() throws IOException {
    Urdf urdf = read(PLAIN.replaceFirst("(?s)<joint.*?</joint>", ""));
    assertThatThrownBy(urdf::root).hasMessageContaining("2 root links ('base', 'upper')");
    assertThatThrownBy(() -> urdf.chain("base", "tip"))
        .hasMessageContaining("missing above 'upper'");
    assertThatThrownBy(() -> urdf.chain("hand", "tip"))
        .hasMessageContaining("no joint of arm.urdf moves");
  }

  @ParameterizedTest
  @CsvSource({"a.xacro, a.urdf", "a.urdf.xacro, a.urdf", "A.XACRO, A.urdf", "a.urdf, a-2.urdf"})
  void xacroGetsACommandThatOverwritesNothing(String name, String plain) {
    assertThatThrownBy(
            () ->
                read(name, with(name.endsWith(".urdf") ? "<xacro:include/>" : "").getBytes(UTF_8)))
        .hasMessageContaining("`xacro %s > %s`", folder.resolve(name), folder.resolve(plain));
  }

  @Test
  void theCommandQuotesTheFilesName() {
    assertThatThrownBy(() -> read("my $arm.xacro", PLAIN.getBytes(UTF_8)))
        .hasMessageContaining("xacro '" + folder.resolve("my $arm.xacro") + "' > '");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[<!ENTITY part SYSTEM 'FILE'>]",
        "[<!ENTITY part PUBLIC 'x' 'FILE'>]",
        "[<!ENTITY % part SYSTEM 'FILE'> %part;]",
        "[<!ENTITY % outer \"<!ENTITY part SYSTEM 'FILE'>\"> %outer;]",
        "[<!NOTATION n SYSTEM 'n'><!ENTITY part SYSTEM 'FILE' NDATA n>]",
        "SYSTEM 'FILE'"
      })
  void anExternalEntityIsRefusedWhetherOrNotItIsUsed(String declaration) throws IOException {
    Path other = Files.writeString(folder.resolve("other.txt"), "<!-- harmless -->");
    String text =
        changed(
            DECLARATION,
            "<!DOCTYPE robot " + declaration.replace("FILE", other.toUri().toString()) + ">");
    for (String variant : List.of(text, text.replace("</robot>", "&part;</robot>"))) {
      assertThatThrownBy(() -> read(variant))
          .hasMessageContainingAll("arm.urdf line 1", "external entit");
    }
  }

  @Test
  void entitiesThatSwellAreRefused() {
    StringBuilder entities = new StringBuilder("<!ENTITY e0 '" + "x".repeat(1000) + "'>");
    for (int i = 1; i < 9; i++) {
      entities.append("<!ENTITY e%s '%s'>".formatted(i, ("&e" + (i - 1) + ";").repeat(10)));
    }
    String text =
        changed(DECLARATION, "<!DOCTYPE robot [" + entities + "]>").replace("\"arm\"", "'&e8;'");
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(TendonException.class)
        .hasMessageStartingWith("arm.urdf line ");
  }

  @Test
  void eightMebibytesAreReadAndAByteMoreIsNot() throws IOException {
    int room = (8 << 20) - PLAIN.getBytes(UTF_8).length;
    String padded = changed("<robot name=\"arm\">", "<robot name=\"arm\">" + " ".repeat(room));
    assertThat(read(padded).joints()).hasSize(3);
    assertThatThrownBy(() -> read(padded + " "))
        .hasMessageContaining("arm.urdf is over the limit of 8 MiB");
  }

  @Test
  void damageGivesARobotOrARefusal() {
    Random random = new Random(1);
    int refused = 0;
    for (int i = 0; i < 1500; i++) {
      int from = random.nextInt(PLAIN.length());
      int to = Math.min(PLAIN.length(), from + random.nextInt(i % 3 == 0 ? 900 : 4));
      String scrap =
          List.of("", "<", "<!--", "<?", "&", "\"", "\0", "-", "<![CDATA[").get(random.nextInt(9));
      String text = PLAIN.substring(0, from) + scrap + PLAIN.substring(to);
      try {
        Urdf urdf = Urdf.parse(new UrdfSource(Path.of("arm.urdf"), text));
        assertThat(urdf.chain(urdf.root(), urdf.leaf()).joints()).map(urdf::limitsOf).isNotEmpty();
      } catch (TendonException e) {
        assertThat(e).hasMessageContaining("arm.urdf");
        refused++;
      }
    }
    assertThat(refused).isBetween(1000, 1499);
  }

  @ParameterizedTest
  @CsvSource({
    "10, 20, 30, 10, 30",
    "-170, -89, 170, -170, 170",
    "20, 90, 50, 0, 30",
    "20, -90, 50, 0, 70"
  })
  void rollPitchAndYawComeBack(
      double roll, double pitch, double yaw, double backRoll, double backYaw) {
    Vector3 back = Quaternion.ofRpy(new Vector3(roll, pitch, yaw).times(Math.toRadians(1))).rpy();
    assertThat(back.times(Math.toDegrees(1)).minus(new Vector3(backRoll, pitch, backYaw)).length())
        .isCloseTo(0, within(1e-6));
  }
}
