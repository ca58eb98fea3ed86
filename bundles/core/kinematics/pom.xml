<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.tendon</groupId>
    <artifactId>tendon-bundles</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>dev.tendon.kinematics</artifactId>
  <description>The tool's pose, and moves of the tool, from a URDF file</description>

  <dependencies>
    <dependency>
      <groupId>dev.tendon</groupId>
      <artifactId>tendon-ik</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.tendon</groupId>
      <artifactId>tendon-settings</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>biz.aQute.bnd</groupId>
        <artifactId>bnd-maven-plugin</artifactId>
        <configuration>
          <!-- EJML is no bundle, so its JARs go inside this one. Its plots and MATLAB files are not used. -->
          <bnd><![CDATA[
            -conditionalpackage: ${tendon.libraries}
            -includeresource: ejml-core-[0-9.]*.jar;lib:=true, ejml-ddense-[0-9.]*.jar;lib:=true
            -noimportjava: true
            Import-Package: !org.jspecify.*, !javax.swing, !us.hebi.*, *
          ]]></bnd>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
