%union { n int }
%token <n> NUM
%type <n> expr
%left '+'
%left '*'
%%
expr: expr '+' expr { $$ = $1 + $3 }
    | expr '*' expr { $$ = $1 * $3 }
    | '(' expr ')'  { $$ = $2 }
    | NUM
    ;
