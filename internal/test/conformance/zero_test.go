package conformance

import (
	"reflect"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/gramtest"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/lr/opprec"
)

// Each method may return, or panic with an explanation, but must not crash.
func TestMethodsOfNilAndZeroValues(t *testing.T) {
	for _, zero := range []any{
		new(gram.Grammar), new(gram.Tree), new(gram.SyntaxError), new(gram.ConflictError),
		gram.Node{}, gram.Symbol{}, gram.Set{}, gram.Production{}, gram.Conflict{}, gram.ConflictGroup{},
		gram.Derivation{}, gram.Form{}, gram.Forms(nil), gram.ErrorList(nil), gram.Warning{},
		new(lexer.Lexer), new(ll.Parser), new(ll.Backtracker), new(ll.Table),
		new(lr.Parser), new(lr.Table), lr.Item{}, lr.Action{}, lr.Settlement{},
		new(opprec.Parser), new(opprec.Table), new(opprec.ConflictError), opprec.Conflict{},
		new(earley.Parser), new(earley.AmbiguityError),
		new(eval.Evaluator[int]), new(eval.Error), new(gramtest.Generator),
	} {
		for _, v := range []reflect.Value{reflect.ValueOf(zero), reflect.Zero(reflect.TypeOf(zero))} {
			for method, fn := range v.Methods() {
				crash, _ := callWithZeros(fn).(runtime.Error)
				assert.NoError(t, crash, "%T.%s", zero, method.Name)
			}
		}
	}
}

// callWithZeros calls fn, runs any iterator that it returns, and recovers.
func callWithZeros(fn reflect.Value) (recovered any) {
	defer func() { recovered = recover() }()
	var args []reflect.Value
	for in := range fn.Type().Ins() {
		args = append(args, reflect.Zero(in))
	}
	if fn.Type().IsVariadic() {
		args = args[:len(args)-1]
	}
	for _, out := range fn.Call(args) {
		if out.Kind() == reflect.Func && out.Type().CanSeq() {
			for range out.Seq() {
				break
			}
		}
	}
	return nil
}
