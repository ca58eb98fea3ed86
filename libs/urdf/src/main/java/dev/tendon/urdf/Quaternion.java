package dev.tendon.urdf;

/** A rotation, as a quaternion of length 1. */
public record Quaternion(double x, double y, double z, double w) {
  public static final Quaternion IDENTITY = new Quaternion(0, 0, 0, 1);

  // Nearer than this to a pitch of 90 degrees, a servo's last pulse would decide roll and yaw.
  private static final double GIMBAL_LOCK = 1e-4;

  /** {@code axis} has length 1. */
  public static Quaternion about(Vector3 axis, double angle) {
    double sine = Math.sin(angle / 2);
    return new Quaternion(axis.x() * sine, axis.y() * sine, axis.z() * sine, Math.cos(angle / 2));
  }

  /** Roll about x, then pitch about y, then yaw about z, all of them the fixed axes. */
  public static Quaternion ofRpy(Vector3 rpy) {
    return about(new Vector3(0, 0, 1), rpy.z())
        .times(about(new Vector3(0, 1, 0), rpy.y()))
        .times(about(new Vector3(1, 0, 0), rpy.x()));
  }

  /** The inverse of {@link #rotationVector}. */
  public static Quaternion ofRotationVector(Vector3 vector) {
    double angle = vector.length();
    return angle == 0 ? IDENTITY : about(vector.times(1 / angle), angle);
  }

  public double length() {
    return Math.sqrt(x * x + y * y + z * z + w * w);
  }

  /**
   * The same rotation with length 1, and with the sign that keeps {@code w} from being negative.
   */
  public Quaternion normalized() {
    double scale = (w < 0 ? -1 : 1) / length();
    return new Quaternion(x * scale, y * scale, z * scale, w * scale);
  }

  /** This rotation after {@code first}. */
  public Quaternion times(Quaternion first) {
    return new Quaternion(
        w * first.x + x * first.w + y * first.z - z * first.y,
        w * first.y - x * first.z + y * first.w + z * first.x,
        w * first.z + x * first.y - y * first.x + z * first.w,
        w * first.w - x * first.x - y * first.y - z * first.z);
  }

  public Quaternion inverse() {
    return new Quaternion(-x, -y, -z, w);
  }

  public Vector3 rotate(Vector3 vector) {
    double tx = 2 * (y * vector.z() - z * vector.y());
    double ty = 2 * (z * vector.x() - x * vector.z());
    double tz = 2 * (x * vector.y() - y * vector.x());
    return new Vector3(
        vector.x() + w * tx + y * tz - z * ty,
        vector.y() + w * ty + z * tx - x * tz,
        vector.z() + w * tz + x * ty - y * tx);
  }

  /** The axis times the angle, the short way round. */
  public Vector3 rotationVector() {
    double sine = Math.sqrt(x * x + y * y + z * z);
    double scale = sine == 0 ? 0 : Math.copySign(2 * Math.atan2(sine, Math.abs(w)) / sine, w);
    return new Vector3(x * scale, y * scale, z * scale);
  }

  /** The rotation vector, in the fixed frame, that turns this orientation into {@code other}. */
  public Vector3 turnTo(Quaternion other) {
    return other.times(inverse()).rotationVector();
  }

  /** The inverse of {@link #ofRpy}. At a pitch of 90 degrees either way, the roll is 0. */
  public Vector3 rpy() {
    Vector3 forward = rotate(new Vector3(1, 0, 0));
    Vector3 left = rotate(new Vector3(0, 1, 0));
    double level = Math.hypot(forward.x(), forward.y());
    double pitch = Math.atan2(-forward.z(), level);
    return level < GIMBAL_LOCK
        ? new Vector3(0, Math.copySign(Math.PI / 2, pitch), Math.atan2(-left.x(), left.y()))
        : new Vector3(
            Math.atan2(left.z(), rotate(new Vector3(0, 0, 1)).z()),
            pitch,
            Math.atan2(forward.y(), forward.x()));
  }
}
