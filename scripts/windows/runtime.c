/* What Rust's MSVC target takes from Microsoft's static libraries, and MinGW's do not have. */

int _fltused;

/* A panic is thrown as a C++ exception, whose type names this table but never calls it. */
void *type_info_table __asm__("\"??_7type_info@@6B@\"");
