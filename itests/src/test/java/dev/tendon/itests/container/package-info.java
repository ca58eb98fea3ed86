/** Tests of the tarball, its launcher and its container. */
@NullMarked
package dev.tendon.itests.container;

import org.jspecify.annotations.NullMarked;
