<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.tendon</groupId>
    <artifactId>tendon-libs</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>tendon-descriptors</artifactId>
  <description>Turns servo descriptors into models</description>

  <dependencies>
    <dependency>
      <groupId>dev.tendon</groupId>
      <artifactId>tendon-text</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.tendon</groupId>
      <artifactId>tendon-formats</artifactId>
    </dependency>
    <dependency>
      <groupId>com.networknt</groupId>
      <artifactId>json-schema-validator</artifactId>
      <version>2.0.8</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
