package eval

import (
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
)

// The types are made by reflection, since go vet refuses such tags in source.
func TestMalformedTags(t *testing.T) {
	g, err := public.Open(gram.New().Token("ID", `[a-z]+`).Rule("S").Is(gram.Field("v", "ID")).MustBuild())
	require.NoError(t, err)
	for tag, malformed := range map[reflect.StructTag]bool{
		`gram:unquote`: true, `gram: ",unquote"`: true, `gram:'v'`: true, `gram="v"`: true, `gram:"v`: true,
		`json:"v",gram:"v"`: true, `json:v gram:"v"`: true,
		``: false, `gram:""`: false, `json:"v" gram:"v"`: false, `json:v`: false, `program:v`: false, `doc:"see gram: v"`: false,
	} {
		p, _ := newPlanner(g, nil)
		typ := reflect.StructOf([]reflect.StructField{{Name: "V", Type: reflect.TypeFor[string](), Tag: tag}})
		roots := p.rootsOf(typ, g.Starts[0])
		assert.Equal(t, asRecord, roots[0].target.puts[roots[0].kind].how, "Decode must take %s", tag)
		if errs := p.misfits(roots...); !malformed {
			assert.Empty(t, errs, tag)
		} else if assert.Len(t, errs, 1, tag) {
			assert.ErrorContains(t, errs[0], "field V has the malformed tag")
		}
	}

	// The tag is blamed too where the field, for lack of it, names nothing.
	p, _ := newPlanner(g, nil)
	typ := reflect.StructOf([]reflect.StructField{{Name: "Other", Type: reflect.TypeFor[string](), Tag: `gram:v`}})
	assert.ErrorContains(t, p.misfits(p.rootsOf(typ, g.Starts[0])...)[0], "malformed tag")
}
