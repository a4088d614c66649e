package opprec

// WithMaxMoves returns p with a limit that a test can reach.
func (p Parser) WithMaxMoves(n int) *Parser {
	p.maxMoves = n
	return &p
}
