package dev.tendon.mqtt.internal;

/**
 * A message as it arrived.
 *
 * @param topic without the node's prefix
 * @param stale whether it may have sat in a stalled connection
 */
@SuppressWarnings("ArrayRecordComponent") // Payloads are large, and never changed.
record InboundMessage(String topic, byte[] payload, boolean retained, boolean stale) {}
