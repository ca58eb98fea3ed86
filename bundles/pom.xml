<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.tendon</groupId>
    <artifactId>tendon-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>tendon-bundles</artifactId>
  <packaging>pom</packaging>
  <description>The OSGi bundles</description>

  <modules>
    <module>api</module>
    <module>wire/protocol2</module>
    <module>wire/libc</module>
    <module>wire/transport.serial</module>
    <module>wire/transport.tcp</module>
    <module>wire/transport.sim</module>
    <module>models</module>
    <module>core/handover</module>
    <module>core/events</module>
    <module>core/safety</module>
    <module>core/devices</module>
    <module>core/operations</module>
    <module>core/motion</module>
    <module>core/setup</module>
    <module>core/kinematics</module>
    <module>core/poses</module>
    <module>core/park</module>
    <module>core/controller.follow</module>
    <module>core/controller.diffdrive</module>
    <module>edges/config</module>
    <module>edges/deployer</module>
    <module>edges/mqtt</module>
    <module>edges/web</module>
    <module>edges/broker</module>
    <module>edges/homeassistant</module>
    <module>edges/shell</module>
  </modules>

  <properties>
    <!-- bnd copies in those of these packages that a bundle uses. A new library also goes in drop-copied-libraries. -->
    <tendon.libraries>!dev.tendon.api.*, !dev.tendon.libc, !*.internal.*, dev.tendon.*</tendon.libraries>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>osgi.core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>org.osgi.service.component.annotations</artifactId>
      <version>1.5.1</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <!-- bnd would prefer its copies of the libraries from the last build to the libraries themselves. -->
        <artifactId>maven-clean-plugin</artifactId>
        <executions>
          <execution>
            <id>drop-copied-libraries</id>
            <phase>process-resources</phase>
            <goals>
              <goal>clean</goal>
            </goals>
            <configuration>
              <excludeDefaultDirectories>true</excludeDefaultDirectories>
              <filesets>
                <fileset>
                  <directory>${project.build.outputDirectory}/dev/tendon</directory>
                  <includes>
                    <include>text/**</include>
                    <include>joints/**</include>
                    <include>formats/**</include>
                    <include>files/**</include>
                    <include>payloads/**</include>
                    <include>async/**</include>
                    <include>mqttclient/**</include>
                    <include>ports/**</include>
                    <include>terminal/**</include>
                    <include>descriptors/**</include>
                    <include>tables/**</include>
                    <include>simulator/**</include>
                    <include>settings/**</include>
                    <include>urdf/**</include>
                    <include>ik/**</include>
                  </includes>
                </fileset>
              </filesets>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>biz.aQute.bnd</groupId>
        <artifactId>bnd-maven-plugin</artifactId>
        <version>${bnd.version}</version>
        <configuration>
          <!-- The libraries are copied in, not exported, so that they promise nothing to plugins. -->
          <bnd><![CDATA[
            -conditionalpackage: ${tendon.libraries}
            -noimportjava: true
            Import-Package: !org.jspecify.*, *
          ]]></bnd>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>bnd-process</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifestFile>${project.build.outputDirectory}/META-INF/MANIFEST.MF</manifestFile>
          </archive>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
