<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.tendon</groupId>
    <artifactId>tendon-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>tendon-libs</artifactId>
  <packaging>pom</packaging>
  <description>Plain libraries, copied privately into the bundles and tools that use them</description>

  <modules>
    <module>text</module>
    <module>formats</module>
    <module>files</module>
    <module>payloads</module>
    <module>async</module>
    <module>mqttclient</module>
    <module>ports</module>
    <module>terminal</module>
    <module>descriptors</module>
    <module>tables</module>
    <module>joints</module>
    <module>simulator</module>
    <module>urdf</module>
    <module>ik</module>
    <module>settings</module>
  </modules>
</project>
