package dev.tendon.homeassistant.internal;

/**
 * One discovery message.
 *
 * @param servo the name of its servo; empty for one of the node's own
 */
record Entity(String topic, String servo, String payload) {}
