// Statements that are mostly expressions, with the operators of C.
grammar Script;

script : stmt* EOF ;

stmt
    : 'let' NAME '=' expr ';'
    | 'if' '(' expr ')' stmt ('else' stmt)?
    | 'return' expr? ';'
    | '{' stmt* '}'
    | expr ';'
    ;

expr
    : '(' expr ')'
    | NAME
    | NUMBER
    | STRING
    | expr '.' NAME
    | expr '[' expr ']'
    | expr '(' (expr (',' expr)*)? ')'
    | ('-' | '!' | '~') expr
    | <assoc=right> expr '**' expr
    | expr ('*' | '/' | '%') expr
    | expr ('+' | '-') expr
    | expr ('<<' | '>>') expr
    | expr ('<' | '<=' | '>' | '>=') expr
    | expr ('==' | '!=') expr
    | expr '&' expr
    | expr '^' expr
    | expr '|' expr
    | expr '&&' expr
    | expr '||' expr
    | <assoc=right> expr '?' expr ':' expr
    | <assoc=right> expr ('=' | '+=' | '-=') expr
    ;

NAME    : [a-zA-Z_] [a-zA-Z_0-9]* ;
NUMBER  : [0-9]+ ('.' [0-9]+)? ;
STRING  : '"' (~["\\\r\n] | '\\' .)* '"' ;
COMMENT : '//' ~[\r\n]* -> skip ;
BLANKS  : [ \t\r\n]+ -> skip ;
