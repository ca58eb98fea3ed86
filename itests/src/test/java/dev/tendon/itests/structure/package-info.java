/** Rules for the whole project: the released API, names, and where state is kept. */
@NullMarked
package dev.tendon.itests.structure;

import org.jspecify.annotations.NullMarked;
