<?xml version="1.0" encoding="UTF-8"?>
<!-- Karaf's features that startup.properties already provides, so that plugins' features can depend on them. -->
<features name="container" xmlns="http://karaf.apache.org/xmlns/features/v1.2.1">
  <feature name="scr" version="${karaf.version}" description="Declarative Services"/>
  <feature name="shell" version="${karaf.version}" description="The console"/>
</features>
