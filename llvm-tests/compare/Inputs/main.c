unsigned transfer(unsigned seed, unsigned depth);

int unused(int number) { return number / 7; }

int main(int count, char **words) { return transfer(count, words[0][0]); }
