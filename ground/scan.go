package ground

import (
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/psc-lang/psc/internal/plcc"
)

// Relation is Relations for one predicate or quantity, shown or not. It reports
// false if the model has none of that name; for data, see [Problem.Data].
func (n *Names) Relation(name string, a plcc.Assignment) (Relation, bool) {
	i := slices.IndexFunc(n.preds, func(pred namedPred) bool { return pred.name == name })
	if i < 0 {
		return Relation{}, false
	}
	return n.preds[i].relation(a), true
}

// Scan copies rows into structs, whose exported fields take the columns in order.
// A field may be a [Value]; a string, for any value's Text; an integer; a float,
// for any number; a bool, for yes and no; a [time.Time], for a date with or
// without a time; or a [time.Duration], for a time.
func Scan[T any](rows [][]Value) ([]T, error) {
	typ := reflect.TypeFor[T]()
	if typ.Kind() != reflect.Struct {
		return nil, fmt.Errorf("cannot scan rows into %v, which is no struct", typ)
	}
	var fields []reflect.StructField
	for field := range typ.Fields() {
		if field.IsExported() {
			fields = append(fields, field)
		}
	}
	list := make([]T, len(rows))
	for i, row := range rows {
		if len(row) != len(fields) {
			return nil, fmt.Errorf("%v has %d exported fields, but the row %v has %d values", typ, len(fields), row, len(row))
		}
		for column, field := range fields {
			if !row[column].assignTo(reflect.ValueOf(&list[i]).Elem().FieldByIndex(field.Index)) {
				return nil, fmt.Errorf("the field %s, of type %v, cannot hold %v, which is %v", field.Name, field.Type, row[column], row[column].Kind())
			}
		}
	}
	return list, nil
}

// assignTo reports whether the field can hold v.
func (v Value) assignTo(field reflect.Value) (ok bool) {
	n, isInt := v.Int()
	switch target := field.Addr().Interface().(type) {
	case *Value:
		*target = v
		return true
	case *time.Time:
		*target, ok = v.Date()
		return ok
	case *time.Duration:
		*target, ok = v.Time()
		return ok
	}
	switch {
	case field.Kind() == reflect.String:
		field.SetString(v.Text())
	case field.Kind() == reflect.Bool && (v == Symbol("yes") || v == Symbol("no")):
		field.SetBool(v == Symbol("yes"))
	case field.CanInt() && isInt && !field.OverflowInt(n):
		field.SetInt(n)
	case field.CanUint() && isInt && n >= 0 && !field.OverflowUint(uint64(n)):
		field.SetUint(uint64(n))
	case field.CanFloat() && v.Kind().IsNumber():
		number, _ := v.Float()
		field.SetFloat(number)
	default:
		return false
	}
	return true
}
