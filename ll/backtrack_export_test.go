package ll

// WithMaxSteps returns p with another limit, by which tests measure its work.
func (p Backtracker) WithMaxSteps(n int) *Backtracker {
	p.maxSteps = n
	return &p
}
