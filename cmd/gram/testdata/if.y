%token IF ELSE OTHER
%expect 1
%%
stmt: IF stmt { $$ = when($2); }
    | IF stmt ELSE stmt
    | OTHER ';'
    ;
