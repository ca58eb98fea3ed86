<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.tendon</groupId>
    <artifactId>tendon-models</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>dev.tendon.model.loader</artifactId>
  <description>Publishes the catalog of the descriptors in bundles and in the deploy folder</description>

  <dependencies>
    <dependency>
      <groupId>dev.tendon</groupId>
      <artifactId>tendon-files</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.tendon</groupId>
      <artifactId>tendon-descriptors</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.felix</groupId>
      <artifactId>org.apache.felix.framework</artifactId>
      <version>7.0.5</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
