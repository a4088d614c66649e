package main

func Example() {
	main()
	// Output:
	// (Expr (Expr "1") "+" (Expr (Expr "2") "*" (Expr "3")))
	// 1:5: unexpected ")", expected number or "("
}
