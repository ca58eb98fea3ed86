package dev.tendon.mqttclient;

import dev.tendon.api.config.BrokerSettings;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/**
 * Secures a connection. The files are read each time, so a renewed certificate needs no restart.
 */
final class Tls {
  private static final char[] NO_PASSWORD = {};

  private Tls() {}

  /** Returns once the broker has proved that it is {@code host}. */
  static Socket secure(Socket tcp, String host, BrokerSettings settings)
      throws IOException, GeneralSecurityException {
    SSLContext context = SSLContext.getInstance("TLS");
    TrustManagerFactory trust =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(authorities(settings.caFile()));
    context.init(identity(settings.certFile(), settings.keyFile()), trust.getTrustManagers(), null);
    SSLSocket socket =
        (SSLSocket) context.getSocketFactory().createSocket(tcp, host, tcp.getPort(), true);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    socket.setSSLParameters(parameters);
    socket.startHandshake();
    return socket;
  }

  private static @Nullable KeyStore authorities(@Nullable Path caFile)
      throws IOException, GeneralSecurityException {
    if (caFile == null) {
      return null;
    }
    KeyStore store = emptyStore();
    for (X509Certificate certificate : new Pem("ca_file", caFile).certificates()) {
      store.setCertificateEntry("ca" + store.size(), certificate);
    }
    return store;
  }

  private static KeyManager[] identity(@Nullable Path certFile, @Nullable Path keyFile)
      throws IOException, GeneralSecurityException {
    if (certFile == null || keyFile == null) {
      return new KeyManager[0];
    }
    X509Certificate[] chain =
        new Pem("cert_file", certFile).certificates().toArray(X509Certificate[]::new);
    KeyStore store = emptyStore();
    store.setKeyEntry(
        "client",
        new Pem("key_file", keyFile).privateKey(chain[0].getPublicKey()),
        NO_PASSWORD,
        chain);
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(store, NO_PASSWORD);
    return keys.getKeyManagers();
  }

  // The store never leaves memory, and PKCS#12 would spend a long time on encrypting it.
  private static KeyStore emptyStore() throws IOException, GeneralSecurityException {
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    return store;
  }
}
