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

  <artifactId>dev.tendon.broker</artifactId>
  <description>The embedded MQTT broker</description>

  <properties>
    <artemis.version>2.44.0</artemis.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.tendon</groupId>
      <artifactId>tendon-text</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.tendon</groupId>
      <artifactId>tendon-payloads</artifactId>
    </dependency>
    <!-- Carried inside the bundle. What serves clusters, stores, TLS and metrics is left out. -->
    <dependency>
      <groupId>org.apache.activemq</groupId>
      <artifactId>artemis-server</artifactId>
      <version>${artemis.version}</version>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>org.jgroups</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>de.dentrassi.crypto</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>io.micrometer</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.apache.commons</groupId>
          <artifactId>commons-configuration2</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.apache.activemq</groupId>
          <artifactId>artemis-jdbc-store</artifactId>
        </exclusion>
        <exclusion>
          <groupId>io.netty</groupId>
          <artifactId>netty-transport-native-epoll</artifactId>
        </exclusion>
        <exclusion>
          <groupId>io.netty</groupId>
          <artifactId>netty-transport-native-kqueue</artifactId>
        </exclusion>
        <exclusion>
          <groupId>io.netty</groupId>
          <artifactId>netty-transport-classes-epoll</artifactId>
        </exclusion>
        <exclusion>
          <groupId>io.netty</groupId>
          <artifactId>netty-transport-classes-kqueue</artifactId>
        </exclusion>
        <exclusion>
          <groupId>io.netty</groupId>
          <artifactId>netty-handler-proxy</artifactId>
        </exclusion>
        <exclusion>
          <groupId>io.netty</groupId>
          <artifactId>netty-codec-haproxy</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.apache.activemq</groupId>
          <artifactId>artemis-lockmanager-api</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.apache.activemq</groupId>
      <artifactId>artemis-mqtt-protocol</artifactId>
      <version>${artemis.version}</version>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>org.apache.activemq</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>biz.aQute.bnd</groupId>
        <artifactId>bnd-maven-plugin</artifactId>
        <configuration>
          <bnd><![CDATA[
            -includeresource: \
              artemis-commons-[0-9.]*.jar;lib:=true, \
              artemis-core-client-[0-9.]*.jar;lib:=true, \
              artemis-journal-[0-9.]*.jar;lib:=true, \
              artemis-mqtt-protocol-[0-9.]*.jar;lib:=true, \
              artemis-selector-[0-9.]*.jar;lib:=true, \
              artemis-server-[0-9.]*.jar;lib:=true, \
              caffeine-[0-9.]*.jar;lib:=true, \
              commons-beanutils-[0-9.]*.jar;lib:=true, \
              commons-collections-[0-9.]*.jar;lib:=true, \
              commons-lang3-[0-9.]*.jar;lib:=true, \
              commons-logging-[0-9.]*.jar;lib:=true, \
              jctools-core-[0-9.]*.jar;lib:=true, \
              netty-buffer-[0-9.]*Final.jar;lib:=true, \
              netty-codec-[0-9.]*Final.jar;lib:=true, \
              netty-codec-http-[0-9.]*Final.jar;lib:=true, \
              netty-codec-mqtt-[0-9.]*Final.jar;lib:=true, \
              netty-codec-socks-[0-9.]*Final.jar;lib:=true, \
              netty-common-[0-9.]*Final.jar;lib:=true, \
              netty-handler-[0-9.]*Final.jar;lib:=true, \
              netty-transport-[0-9.]*Final.jar;lib:=true
            -dsannotations: dev.tendon.*
            -removeheaders: Export-Package, Private-Package
            -metainf-services: none
            Import-Package: dev.tendon.api.*, org.slf4j.*, \
              javax.management.*, javax.naming.*, javax.net.*, javax.security.auth.*, javax.security.cert, \
              javax.transaction.xa, javax.xml, javax.xml.parsers, javax.xml.transform.*, javax.xml.validation, org.w3c.dom, org.xml.sax.*, \
              sun.misc;com.sun.management;resolution:=optional, !*
          ]]></bnd>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
