<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.tendon</groupId>
    <artifactId>tendon-bundles</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>tendon-models</artifactId>
  <packaging>pom</packaging>
  <description>Servo descriptors and their loader</description>

  <modules>
    <module>layouts</module>
    <module>h54-200</module>
    <module>h54-100</module>
    <module>h42-20</module>
    <module>pro</module>
    <module>pro-a</module>
    <module>p</module>
    <module>x</module>
    <module>x330</module>
    <module>loader</module>
  </modules>
</project>
