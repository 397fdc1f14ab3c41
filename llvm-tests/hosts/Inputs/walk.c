// Two checksums that take the same steps. Only a link sees that `intact` starts them alike.

unsigned sent, received;

void walk(unsigned depth) {
  if (depth == 0)
    return;
  sent = sent * 31 + 7;
  walk(depth - 1);
  received = received * 31 + 7;
}
