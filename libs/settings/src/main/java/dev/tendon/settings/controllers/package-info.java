/**
 * The parameters of the shipped controller types. The loader reads them to refuse a wrong file with
 * its line, and each type's bundle reads them to make its controller.
 */
@NullMarked
package dev.tendon.settings.controllers;

import org.jspecify.annotations.NullMarked;
