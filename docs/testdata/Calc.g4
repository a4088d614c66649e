grammar Calc;
calc : expr EOF ;
expr : left=expr '*' right=expr  # Mul
     | left=expr '+' right=expr  # Add
     | INT                       # Int
     ;
INT  : [0-9]+ ;
WS   : [ \t\r\n]+ -> skip ;
