// The other half of walk.c. It calls `mismatch` if the checksums differ, which they never do.

extern unsigned sent, received;
void walk(unsigned depth);
void mismatch(void);

int main(int argc, char **argv) {
  sent = received = argc;
  walk(argc * 100);
  if (sent != received)
    mismatch();
  return 0;
}
