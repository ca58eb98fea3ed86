package dev.tendon.mqttclient;

import dev.tendon.api.ErrorCode;
import dev.tendon.api.TendonException;
import dev.tendon.text.Text;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A PEM file of certificates and keys. No message quotes its content. */
final class Pem {
  private static final Pattern BLOCK = Pattern.compile("-----BEGIN ([A-Z0-9 ]+)-----([^-]*+)");
  private static final int SEQUENCE = 0x30;
  private static final int OCTET_STRING = 0x04;
  private static final byte[] VERSION_0 = {0x02, 1, 0};

  private final String label;
  private final String text;

  /** {@code setting} is the key of {@code tendon.yaml} that names the file. */
  Pem(String setting, Path file) {
    label = setting + " " + file;
    try {
      text = Text.read(file);
    } catch (IOException e) {
      throw refusal("cannot be read; check its name and permissions");
    } catch (TendonException e) {
      throw refusal("is not PEM text; convert it with openssl");
    }
  }

  List<X509Certificate> certificates() {
    List<X509Certificate> found = new ArrayList<>();
    for (Matcher block = BLOCK.matcher(text); block.find(); ) {
      if (block.group(1).endsWith("CERTIFICATE")) {
        try {
          InputStream der =
              new ByteArrayInputStream(Base64.getMimeDecoder().decode(block.group(2)));
          found.add(
              (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(der));
        } catch (CertificateException | IllegalArgumentException e) {
          throw refusal("holds a damaged certificate; copy it again");
        }
      }
    }
    if (found.isEmpty()) {
      throw refusal("holds no certificate; it needs a BEGIN CERTIFICATE block");
    }
    return found;
  }

  /**
   * The private key that goes with {@code mate}, in PKCS#8 or in the traditional RSA or EC form.
   */
  PrivateKey privateKey(PublicKey mate) {
    if (text.contains("ENCRYPTED PRIVATE KEY") || text.contains("4,ENCRYPTED")) {
      throw refusal("is encrypted; write a plain copy with 'openssl pkey'");
    }
    for (Matcher block = BLOCK.matcher(text); block.find(); ) {
      if (block.group(1).endsWith("PRIVATE KEY")) {
        try {
          byte[] der = Base64.getMimeDecoder().decode(block.group(2));
          byte[] pkcs8 = block.group(1).equals("PRIVATE KEY") ? der : toPkcs8(der, mate);
          PrivateKey key =
              KeyFactory.getInstance(mate.getAlgorithm())
                  .generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
          requirePair(key, mate);
          return key;
        } catch (GeneralSecurityException | IllegalArgumentException e) {
          throw refusal(
              "is not the key of the certificate in cert_file; give the one that was made with it");
        }
      }
    }
    throw refusal("holds no private key; it needs a BEGIN PRIVATE KEY block");
  }

  // PKCS#8 is the traditional key behind the algorithm identifier, which the public key starts
  // with.
  private static byte[] toPkcs8(byte[] traditional, PublicKey mate) {
    byte[] info = mate.getEncoded();
    int start = info[1] < 0 ? 2 + (info[1] & 0x7F) : 2;
    byte[] algorithm = Arrays.copyOfRange(info, start, start + 2 + info[start + 1]);
    return der(SEQUENCE, VERSION_0, algorithm, der(OCTET_STRING, traditional));
  }

  private static byte[] der(int tag, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(tag);
    if (length > 0xFF) {
      out.write(0x82);
      out.write(length >> 8);
    } else if (length > 0x7F) {
      out.write(0x81);
    }
    out.write(length);
    Arrays.stream(parts).forEach(out::writeBytes);
    return out.toByteArray();
  }

  private static void requirePair(PrivateKey key, PublicKey mate) throws GeneralSecurityException {
    String algorithm =
        switch (key.getAlgorithm()) {
          case "RSA" -> "SHA256withRSA";
          case "EC" -> "SHA256withECDSA";
          default -> key.getAlgorithm();
        };
    Signature signer = Signature.getInstance(algorithm);
    signer.initSign(key);
    Signature checker = Signature.getInstance(algorithm);
    checker.initVerify(mate);
    if (!checker.verify(signer.sign())) {
      throw new GeneralSecurityException("the keys are no pair");
    }
  }

  private TendonException refusal(String fault) {
    return new TendonException(ErrorCode.BAD_REQUEST, label + " " + fault);
  }
}
