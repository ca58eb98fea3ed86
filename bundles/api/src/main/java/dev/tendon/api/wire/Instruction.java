package dev.tendon.api.wire;

/** The instructions that carry no address and fetch no data. */
public enum Instruction {
  ACTION,
  REBOOT,
  FACTORY_RESET_ALL,
  FACTORY_RESET_KEEP_ID,
  FACTORY_RESET_KEEP_ID_AND_BAUD,
  CLEAR_TURNS,
  BACKUP_STORE,
  BACKUP_RESTORE
}
