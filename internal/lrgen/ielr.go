package lrgen

func (a *automaton) ielr() error { return a.lalr() }
