package text

import "strings"

// A Joiner makes one text of tokens that no one source holds. It puts a blank between
// two, unless they touch in their file.
type Joiner struct {
	b        strings.Builder
	filename string
	end      int
}

// Add appends a token.
func (j *Joiner) Add(token string, pos Position) {
	if token == "" {
		return
	}
	if j.b.Len() > 0 && (pos.Filename != j.filename || pos.Offset != j.end) {
		j.b.WriteByte(' ')
	}
	j.b.WriteString(token)
	j.filename, j.end = pos.Filename, pos.Offset+len(token)
}

func (j *Joiner) String() string { return j.b.String() }
