package dev.tendon.mqttclient;

/**
 * A message as it came from the broker. A payload over the size limit is cut to one byte over it,
 * keeping both of its ends, so that its reader can refuse it and still find its transaction.
 */
@SuppressWarnings("ArrayRecordComponent") // Payloads are large, and never changed.
public record ReceivedMessage(String topic, byte[] payload, boolean retained) {}
