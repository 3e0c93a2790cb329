// Macros that particle codes define before they include anything else.

// NOLINTBEGIN(bugprone-macro-parentheses, readability-identifier-naming)
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define ABS(a) ((a) < 0 ? -(a) : (a))
#define SQR(a) ((a) * (a))
#define BIG 1.0e20
#define SMALL 1.0e-6
#define GREAT 1.0e15
#define EPSILON 1.0e-12
#define DELTA 16384
#define PI 3.14159265358979
#define DIM 3
#define TRUE 1
#define FALSE 0
#define OK 0
#define ERROR 1
#define FLERR __FILE__, __LINE__
#define Log                                                                                        \
  if (log)                                                                                         \
  std::cout
#define forAll(list, i) for (int i = 0; i < (list).size(); ++i)
// NOLINTEND(bugprone-macro-parentheses, readability-identifier-naming)

#include <kincol/c/implementation.hpp>
#include <kincol/kincol.hpp>
