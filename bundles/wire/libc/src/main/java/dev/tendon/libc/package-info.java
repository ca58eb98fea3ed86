/**
 * Linux's system calls, for the serial transport alone. This is no part of the API: an import is
 * wired to it only if it names the mandatory attribute {@code tendon=private}.
 */
@Export(
    attribute = {"tendon=private", "mandatory:=tendon", "x-friends:=dev.tendon.transport.serial"},
    substitution = Export.Substitution.NOIMPORT)
@Version("0.1.0")
@NullMarked
package dev.tendon.libc;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
