// A return has its point before all of its statement, also if that has jumps.
// RUN: %herbrand infer %s | grep -E '\| +// at return: ' | FileCheck %s --implicit-check-not=return
// GUARDS: infer-jump-to-return
void pause(void);

#define SUM(n) ({ int sum = 0; for (int i = 0; i < n; i++) sum += i; sum; })
// CHECK: at return: k == 5
int loop_in_operand(int n) {
  int k = 5;
  pause();
  return k++ + SUM(n);
}

#define RETURN(k) do { k = 9; return 0; } while (0)
// CHECK: at return: k == 1
int in_macro(int k) {
  k = 1;
  pause();
  RETURN(k);
}

// CHECK: at return: k == 3
int jump_back(void) {
  int k = 2;
  goto work;
done:
  return k;
work:
  k++;
  goto done;
}

#define LEAVE goto done
int jump_back_in_macro(void) {
  int k = 2;
  goto work;
done:
  return k;
work:
  k++;
  LEAVE;
}

// CHECK: at return: inner == 4
int in_block(int n) {
  if (n) {
    int inner = 4;
    n++;
    return inner;
  }
  return 0;
}
