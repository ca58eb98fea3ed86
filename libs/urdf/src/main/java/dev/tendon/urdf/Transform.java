package dev.tendon.urdf;

/** Where one frame is, and how it is turned, in another. */
public record Transform(Vector3 position, Quaternion orientation) {
  public static final Transform IDENTITY = new Transform(Vector3.ZERO, Quaternion.IDENTITY);

  /** Goes on to a frame that is given in this one. */
  public Transform then(Transform next) {
    return new Transform(
        position.plus(orientation.rotate(next.position)), orientation.times(next.orientation));
  }

  public Transform inverse() {
    Quaternion back = orientation.inverse();
    return new Transform(back.rotate(position).times(-1), back);
  }
}
