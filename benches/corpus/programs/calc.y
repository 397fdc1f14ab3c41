/* Compiles a small language to stack code and runs it, with all state in globals. */
%{
#include "workload.h"

int yylex(void);
void scan_text(const char *text);
extern int yylineno;

enum { PUSH, LOAD, STORE, JUMP, JUMP_IF_ZERO, OUTPUT, HALT };
static struct { int opcode, operand; } code[1000];
static int code_size, pc, depth;
static unsigned stack[100], variables[26], output, steps;

static int emit(int opcode, int operand) {
  require(code_size < 1000, "the program is too long");
  code[code_size].opcode = opcode;
  code[code_size].operand = operand;
  return code_size++;
}

static void land(int jump) { code[jump].operand = code_size; }

static void yyerror(const char *message) { fprintf(stderr, "line %d: %s\n", yylineno, message); }
%}

%token NUMBER VARIABLE WHILE IF ELSE PRINT
%nonassoc '<' EQUALS
%left '+' '-'
%left '*' '/' '%'

%%
statements: %empty | statements statement;
block: '{' statements '}';
here: %empty { $$ = code_size; };
test: value { $$ = emit(JUMP_IF_ZERO, 0); };
statement
  : VARIABLE '=' value ';' { emit(STORE, $1); }
  | PRINT value ';' { emit(OUTPUT, 0); }
  | WHILE here test block { emit(JUMP, $2); land($3); }
  | IF test block { land($2); }
  | IF test block ELSE { $$ = emit(JUMP, 0); land($2); } block { land($5); };
value
  : NUMBER { emit(PUSH, $1); }
  | VARIABLE { emit(LOAD, $1); }
  | '(' value ')' {}
  | value '+' value { emit('+', 0); }
  | value '-' value { emit('-', 0); }
  | value '*' value { emit('*', 0); }
  | value '/' value { emit('/', 0); }
  | value '%' value { emit('%', 0); }
  | value '<' value { emit('<', 0); }
  | value EQUALS value { emit('=', 0); };
%%

static void push(unsigned value) {
  require(depth < 100, "stack overflow");
  stack[depth++] = value;
}

static unsigned pop(void) { return stack[--depth]; }

static void operate(int symbol) {
  unsigned right = pop(), left = pop();
  require(right || (symbol != '/' && symbol != '%'), "division by zero");
  switch (symbol) {
  case '+': push(left + right); break;
  case '-': push(left - right); break;
  case '*': push(left * right); break;
  case '/': push(left / right); break;
  case '%': push(left % right); break;
  case '<': push(left < right); break;
  default: push(left == right);
  }
}

static void execute(void) {
  for (pc = 0; code[pc].opcode != HALT; steps++) {
    int opcode = code[pc].opcode, operand = code[pc++].operand;
    switch (opcode) {
    case PUSH: push(operand); break;
    case LOAD: push(variables[operand]); break;
    case STORE: variables[operand] = pop(); break;
    case JUMP: pc = operand; break;
    case JUMP_IF_ZERO: if (!pop()) pc = operand; break;
    case OUTPUT: output = output * 31 + pop(); break;
    default: operate(opcode);
    }
  }
}

int main(void) {
  char text[500];
  for (int round = 1; round <= 1500; round++) {
    snprintf(text, sizeof text,
             "# Collatz steps\n n = %d; s = 0;\n"
             "while 1 < n { if n %% 2 == 0 { n = n / 2; } else { n = 3 * n + 1; } s = s + 1; }\n"
             "# Euclid\n a = %d; b = (s + 1) * 360;\n"
             "while b { t = a %% b; a = b; b = t; }\n"
             "if a < s { print s - a; } print a;\n", round, round * 84);
    scan_text(text);
    code_size = 0;
    require(yyparse() == 0, "parse");
    emit(HALT, 0);
    execute();
  }
  printf("%u steps, output %08x\n", steps, output);
  return 0;
}
