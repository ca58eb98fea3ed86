package dev.tendon.broker.internal;

import dev.tendon.api.config.Login;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Set;
import org.apache.activemq.artemis.core.security.CheckType;
import org.apache.activemq.artemis.core.security.Role;
import org.apache.activemq.artemis.spi.core.security.ActiveMQSecurityManager;
import org.jspecify.annotations.Nullable;

/** Admits the one login of {@code tendon.yaml} to every topic, and nobody to management. */
final class LoginCheck implements ActiveMQSecurityManager {
  private final @Nullable Login login;

  LoginCheck(@Nullable Login login) {
    this.login = login;
  }

  @Override
  public boolean validateUser(@Nullable String user, @Nullable String password) {
    if (login == null) {
      return true;
    }
    boolean userFits = same(user, login.username());
    boolean passwordFits = same(password, login.password());
    return userFits && passwordFits;
  }

  @Override
  public boolean validateUserAndRole(
      @Nullable String user, @Nullable String password, Set<Role> roles, CheckType action) {
    return action != CheckType.MANAGE && validateUser(user, password);
  }

  private static boolean same(@Nullable String given, String expected) {
    return given != null
        && MessageDigest.isEqual(
            given.getBytes(StandardCharsets.UTF_8), expected.getBytes(StandardCharsets.UTF_8));
  }
}
