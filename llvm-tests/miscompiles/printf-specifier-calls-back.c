// Tempting: `snprintf` writes only its arguments and errno. False: glibc runs the handlers of `register_printf_specifier`.
// RUN: env HERBRAND_OPTIONS=profit clang -O2 -fpass-plugin=%plugin %s -o %t && %t
// RUN: env HERBRAND_OPTIONS=no-profit clang -O2 -fpass-plugin=%plugin %s -o %t && %t

#include <printf.h>
#include <stdio.h>

static int widgets;

static int print_widget(FILE *out, const struct printf_info *info, const void *const *args) {
  return fprintf(out, "w%d", ++widgets);
}
static int no_arguments(const struct printf_info *info, size_t n, int *types, int *sizes) { return 0; }

const char *volatile format = "%W";

int main(void) {
  char text[16];
  register_printf_specifier('W', print_widget, no_arguments);
  const char *f = format;
  widgets = 0;
  snprintf(text, sizeof text, f, 0);
  return widgets != 1;
}
