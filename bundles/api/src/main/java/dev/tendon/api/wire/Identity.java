package dev.tendon.api.wire;

/** A servo's answer to a ping. */
public record Identity(int id, int modelNumber, int firmware) {}
