<?xml version="1.0" encoding="UTF-8"?>
<!--
  The distribution's list of start-up bundles is generated from this file.

  Bundles stop in the reverse order of their start levels. The sources of commands therefore go first, and
  devices can still stop the wheels through a live transport. Levels from 90 on are the console's, which only
  `tendon shell` starts.

  Schema 1.2.1 keeps Karaf from demanding a declared provider for each service: some are registered in code.
-->
<features name="tendon-${project.version}" xmlns="http://karaf.apache.org/xmlns/features/v1.2.1">

  <feature name="tendon" version="${project.version}" description="A whole Tendon node">
    <feature>tendon-serial</feature>
    <feature>tendon-tcp</feature>
    <feature>tendon-sim</feature>
    <feature>tendon-models</feature>
    <feature>tendon-motion</feature>
    <feature>tendon-poses</feature>
    <feature>tendon-kinematics</feature>
    <feature>tendon-controllers</feature>
    <feature>tendon-setup</feature>
    <feature>tendon-deployer</feature>
    <feature>tendon-broker</feature>
    <feature>tendon-web</feature>
    <feature>tendon-mqtt</feature>
    <feature>tendon-homeassistant</feature>
    <feature>tendon-shell</feature>
  </feature>

  <feature name="tendon-base" version="${project.version}" description="The API, the handover store, events and tendon.yaml">
    <feature>scr</feature>
    <bundle start-level="50">mvn:dev.tendon/dev.tendon.api/${project.version}</bundle>
    <bundle start-level="51">mvn:com.fasterxml.jackson.core/jackson-core/${jackson.version}</bundle>
    <bundle start-level="51">mvn:org.snakeyaml/snakeyaml-engine/${snakeyaml.version}</bundle>
    <bundle start-level="51">mvn:dev.tendon/dev.tendon.handover/${project.version}</bundle>
    <bundle start-level="52">mvn:dev.tendon/dev.tendon.events/${project.version}</bundle>
    <bundle start-level="53">mvn:dev.tendon/dev.tendon.config/${project.version}</bundle>
  </feature>

  <feature name="tendon-deployer" version="${project.version}" description="Hot swap from the home's deploy folder">
    <feature>tendon-base</feature>
    <bundle start-level="54">mvn:dev.tendon/dev.tendon.deployer/${project.version}</bundle>
  </feature>

  <feature name="tendon-core" version="${project.version}" description="The bus cycle, safety and operations">
    <feature>tendon-base</feature>
    <bundle start-level="55">mvn:dev.tendon/dev.tendon.safety/${project.version}</bundle>
    <bundle start-level="60">mvn:dev.tendon/dev.tendon.protocol2/${project.version}</bundle>
    <bundle start-level="64">mvn:dev.tendon/dev.tendon.model.loader/${project.version}</bundle>
    <bundle start-level="66">mvn:dev.tendon/dev.tendon.devices/${project.version}</bundle>
    <bundle start-level="68">mvn:dev.tendon/dev.tendon.operations/${project.version}</bundle>
  </feature>

  <feature name="tendon-serial" version="${project.version}" description="Buses on serial ports">
    <feature>tendon-core</feature>
    <bundle start-level="51">mvn:com.fazecast/jSerialComm/${jserialcomm.version}</bundle>
    <bundle start-level="51">mvn:net.java.dev.jna/jna/${jna.version}</bundle>
    <bundle start-level="51">mvn:dev.tendon/dev.tendon.libc/${project.version}</bundle>
    <bundle start-level="58">mvn:dev.tendon/dev.tendon.transport.serial/${project.version}</bundle>
  </feature>

  <feature name="tendon-tcp" version="${project.version}" description="Buses behind TCP serial servers">
    <feature>tendon-core</feature>
    <bundle start-level="58">mvn:dev.tendon/dev.tendon.transport.tcp/${project.version}</bundle>
  </feature>

  <feature name="tendon-sim" version="${project.version}" description="Simulated buses">
    <feature>tendon-core</feature>
    <bundle start-level="58">mvn:dev.tendon/dev.tendon.transport.sim/${project.version}</bundle>
  </feature>

  <feature name="tendon-models" version="${project.version}" description="Descriptors of the servo models">
    <feature>tendon-core</feature>
    <bundle start-level="62">mvn:dev.tendon/dev.tendon.model.layouts/${project.version}</bundle>
    <bundle start-level="62">mvn:dev.tendon/dev.tendon.model.h54-200/${project.version}</bundle>
    <bundle start-level="62">mvn:dev.tendon/dev.tendon.model.h54-100/${project.version}</bundle>
    <bundle start-level="62">mvn:dev.tendon/dev.tendon.model.h42-20/${project.version}</bundle>
    <bundle start-level="62">mvn:dev.tendon/dev.tendon.model.pro/${project.version}</bundle>
    <bundle start-level="62">mvn:dev.tendon/dev.tendon.model.pro-a/${project.version}</bundle>
    <bundle start-level="62">mvn:dev.tendon/dev.tendon.model.p/${project.version}</bundle>
    <bundle start-level="62">mvn:dev.tendon/dev.tendon.model.x/${project.version}</bundle>
    <bundle start-level="62">mvn:dev.tendon/dev.tendon.model.x330/${project.version}</bundle>
  </feature>

  <feature name="tendon-motion" version="${project.version}" description="Timed moves, trajectories, record and replay">
    <feature>tendon-core</feature>
    <bundle start-level="51">mvn:de.siegmar/fastcsv/${fastcsv.version}</bundle>
    <bundle start-level="69">mvn:dev.tendon/dev.tendon.motion/${project.version}</bundle>
  </feature>

  <feature name="tendon-poses" version="${project.version}" description="Poses, and parking at exit">
    <feature>tendon-motion</feature>
    <bundle start-level="69">mvn:dev.tendon/dev.tendon.poses/${project.version}</bundle>
    <!-- The first to stop, so that a stop can still reach the node while it parks. -->
    <bundle start-level="76">mvn:dev.tendon/dev.tendon.park/${project.version}</bundle>
  </feature>

  <feature name="tendon-kinematics" version="${project.version}" description="The tool's pose and its moves, from URDF">
    <feature>tendon-motion</feature>
    <bundle start-level="69">mvn:dev.tendon/dev.tendon.kinematics/${project.version}</bundle>
  </feature>

  <feature name="tendon-controllers" version="${project.version}" description="The follow and diff_drive controllers">
    <feature>tendon-core</feature>
    <bundle start-level="69">mvn:dev.tendon/dev.tendon.controller.follow/${project.version}</bundle>
    <bundle start-level="69">mvn:dev.tendon/dev.tendon.controller.diffdrive/${project.version}</bundle>
  </feature>

  <feature name="tendon-setup" version="${project.version}" description="Applies and exports the declared set-up, and adopts new servos">
    <feature>tendon-core</feature>
    <bundle start-level="69">mvn:dev.tendon/dev.tendon.setup/${project.version}</bundle>
  </feature>

  <feature name="tendon-broker" version="${project.version}" description="The embedded MQTT broker">
    <feature>tendon-base</feature>
    <bundle start-level="56">mvn:dev.tendon/dev.tendon.broker/${project.version}</bundle>
  </feature>

  <feature name="tendon-web" version="${project.version}" description="The dashboard">
    <feature>tendon-core</feature>
    <bundle start-level="69">mvn:dev.tendon/dev.tendon.web/${project.version}</bundle>
  </feature>

  <feature name="tendon-mqtt" version="${project.version}" description="The MQTT bridge">
    <feature>tendon-core</feature>
    <bundle start-level="51">mvn:org.eclipse.paho/org.eclipse.paho.client.mqttv3/${paho.version}</bundle>
    <bundle start-level="70">mvn:dev.tendon/dev.tendon.mqtt/${project.version}</bundle>
  </feature>

  <feature name="tendon-homeassistant" version="${project.version}" description="Home Assistant's MQTT discovery">
    <feature>tendon-mqtt</feature>
    <bundle start-level="74">mvn:dev.tendon/dev.tendon.homeassistant/${project.version}</bundle>
  </feature>

  <feature name="tendon-shell" version="${project.version}" description="The console's tendon commands">
    <feature>shell</feature>
    <feature>tendon-core</feature>
    <bundle start-level="94">mvn:dev.tendon/dev.tendon.shell/${project.version}</bundle>
  </feature>
</features>
