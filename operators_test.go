package gram_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gram/gram"
)

func TestHabitsFromOtherNotations(t *testing.T) {
	for item, want := range map[any]string{"w?": `Opt("w")`, "w*": `Many("w")`, "w+": `Some("w")`, "v+": "declare it", ':': `write the string ":"`} {
		_, err := gram.New().Token("w", `\w+`).Rule("S").Is(item).Build()
		assert.ErrorContains(t, err, want)
	}
}
