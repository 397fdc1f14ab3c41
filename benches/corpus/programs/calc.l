/* The scanner of the language in calc.y. */
%option noyywrap nounput noinput yylineno
%{
#include "calc.tab.h"
#include <stdlib.h>
%}

%%
[ \t\n]+|#.*  ;
"while"       return WHILE;
"if"          return IF;
"else"        return ELSE;
"print"       return PRINT;
"=="          return EQUALS;
[a-z]         { yylval = yytext[0] - 'a'; return VARIABLE; }
[0-9]+        { yylval = atoi(yytext); return NUMBER; }
.             return yytext[0];
%%

void scan_text(const char *text) {
  yylex_destroy();
  yy_scan_string(text);
}
