// An `assert` that reports a failure and goes on, so that one run shows them all. It uses no part
// of the library that a test replaces.

#ifdef __cplusplus
extern "C"
#endif
long report_failure(int, const char *, unsigned long) __asm__("write");

#define REPORT_TEXT(text) report_failure(2, text, sizeof(text) - 1)
#define REPORT_LINE(line) REPORT_TEXT(__FILE__ ":" #line ": fails\n")
#define REPORT(line) REPORT_LINE(line)
#define assert(condition) ((condition) ? (void)0 : (void)REPORT(__LINE__))
