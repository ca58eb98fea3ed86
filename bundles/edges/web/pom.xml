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

  <artifactId>dev.tendon.web</artifactId>
  <description>The dashboard</description>

  <!-- package.json has the same versions, for their types. -->
  <properties>
    <preact.version>10.24.3</preact.version>
    <uplot.version>1.6.30</uplot.version>
  </properties>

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
      <groupId>dev.tendon</groupId>
      <artifactId>tendon-payloads</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.tendon</groupId>
      <artifactId>tendon-joints</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.tendon</groupId>
      <artifactId>tendon-async</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.tendon</groupId>
      <artifactId>tendon-descriptors</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>biz.aQute.bnd</groupId>
        <artifactId>bnd-maven-plugin</artifactId>
        <configuration>
          <!-- A stock Karaf does not export the JDK's HTTP server, but delegates com.sun.* to the JDK. -->
          <bnd><![CDATA[
            -conditionalpackage: ${tendon.libraries}
            -noimportjava: true
            Import-Package: !org.jspecify.*, com.sun.net.httpserver;resolution:=optional, *
          ]]></bnd>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <phase>generate-resources</phase>
            <goals>
              <goal>unpack</goal>
            </goals>
            <configuration>
              <overWriteReleases>true</overWriteReleases>
              <artifactItems>
                <artifactItem>
                  <groupId>org.webjars.npm</groupId>
                  <artifactId>preact</artifactId>
                  <version>${preact.version}</version>
                  <includes>**/preact.module.js,**/hooks.module.js,**/${preact.version}/LICENSE</includes>
                  <outputDirectory>${project.build.outputDirectory}/page/vendor/preact</outputDirectory>
                  <fileMappers>
                    <org.codehaus.plexus.components.io.filemappers.FlattenFileMapper/>
                  </fileMappers>
                </artifactItem>
                <artifactItem>
                  <groupId>org.webjars.npm</groupId>
                  <artifactId>uplot</artifactId>
                  <version>${uplot.version}</version>
                  <includes>**/uPlot.esm.js,**/uPlot.min.css,**/LICENSE</includes>
                  <outputDirectory>${project.build.outputDirectory}/page/vendor/uplot</outputDirectory>
                  <fileMappers>
                    <org.codehaus.plexus.components.io.filemappers.FlattenFileMapper/>
                  </fileMappers>
                </artifactItem>
              </artifactItems>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
