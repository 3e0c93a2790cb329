/* kincol's version, for C and C++. CMake reads it from here, and a test holds kincol.f90 to it. */

#ifndef KINCOL_VERSION_H
#define KINCOL_VERSION_H

/** Programs written against one release work with all later ones. */
#define KINCOL_VERSION_MAJOR 1
/** Grows with each release that adds to the interface. */
#define KINCOL_VERSION_MINOR 2
/** Grows with each release that only corrects. */
#define KINCOL_VERSION_PATCH 0
/** One number to compare with: 10203 is version 1.2.3. */
#define KINCOL_VERSION                                                                             \
  (10000 * KINCOL_VERSION_MAJOR + 100 * KINCOL_VERSION_MINOR + KINCOL_VERSION_PATCH)

#endif
