<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.tendon</groupId>
    <artifactId>tendon-bundles</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>dev.tendon.api</artifactId>
  <description>The services and values that bundles and plugins share</description>

  <properties>
    <released.packages>dev.tendon.api;dev.tendon.api.config;dev.tendon.api.model;dev.tendon.api.robot;dev.tendon.api.wire</released.packages>
  </properties>

  <build>
    <plugins>
      <plugin>
        <groupId>biz.aQute.bnd</groupId>
        <artifactId>bnd-maven-plugin</artifactId>
        <configuration>
          <!--
            A plugin that implements a @ProviderType imports one minor version only, such as [1.0,1.1). So each
            package is exported in its present version first, and then in each released one.
          -->
          <bnd><![CDATA[
            -exportcontents: ${released.packages}, ${released.packages};version=1.0.0
            -noimportjava: true
            Import-Package: !org.jspecify.*, !dev.tendon.api.*, *
          ]]></bnd>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
