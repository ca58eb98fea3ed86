package dev.tendon.cli.node;

import java.util.Set;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.osgi.framework.BundleContext;
import org.osgi.framework.hooks.weaving.WeavingHook;
import org.osgi.framework.hooks.weaving.WovenClass;

/**
 * Lets Karaf 4.4's console run on Java 23 and later, where {@code Subject.getSubject} throws, by
 * making its callers use the successor, {@code Subject.current}.
 */
final class CurrentSubjectWeaver implements WeavingHook {
  private static final int FIRST_JAVA_THAT_THROWS = 23;
  private static final String SUBJECT = "javax/security/auth/Subject";
  private static final Set<String> CALLERS =
      Set.of(
          "org.apache.karaf.shell.impl.console.osgi.secured.SecuredSessionFactoryImpl",
          "org.apache.karaf.shell.support.ShellUtil",
          "org.apache.karaf.util.jaas.JaasHelper");

  private CurrentSubjectWeaver() {}

  static void registerIfNeeded(BundleContext context) {
    if (Runtime.version().feature() >= FIRST_JAVA_THAT_THROWS) {
      context.registerService(WeavingHook.class, new CurrentSubjectWeaver(), null);
    }
  }

  @Override
  public void weave(WovenClass woven) {
    if (CALLERS.contains(woven.getClassName())) {
      ClassWriter writer = new ClassWriter(0);
      new ClassReader(woven.getBytes()).accept(new EachMethod(writer), 0);
      woven.setBytes(writer.toByteArray());
    }
  }

  private static final class EachMethod extends ClassVisitor {
    EachMethod(ClassVisitor next) {
      super(Opcodes.ASM9, next);
    }

    @Override
    public MethodVisitor visitMethod(
        int access, String name, String descriptor, String signature, String[] exceptions) {
      return new EachCall(super.visitMethod(access, name, descriptor, signature, exceptions));
    }
  }

  private static final class EachCall extends MethodVisitor {
    EachCall(MethodVisitor next) {
      super(Opcodes.ASM9, next);
    }

    @Override
    public void visitMethodInsn(
        int opcode, String owner, String name, String descriptor, boolean onInterface) {
      if (owner.equals(SUBJECT) && name.equals("getSubject")) {
        super.visitInsn(Opcodes.POP);
        super.visitMethodInsn(opcode, SUBJECT, "current", "()L" + SUBJECT + ";", false);
      } else {
        super.visitMethodInsn(opcode, owner, name, descriptor, onInterface);
      }
    }
  }
}
