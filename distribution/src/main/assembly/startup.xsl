<?xml version="1.0" encoding="UTF-8"?>
<!-- Lists the features' bundles for Karaf's launcher, which starts them sooner than the features service would. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:f="http://karaf.apache.org/xmlns/features/v1.2.1">
  <xsl:output method="text"/>
  <xsl:template match="/">
    <xsl:for-each select="//f:bundle">
      <xsl:sort select="@start-level" data-type="number"/>
      <xsl:value-of select="concat('mvn\:', substring-after(., 'mvn:'), ' = ', @start-level, '&#10;')"/>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
