package output

import (
	"slices"

	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/ir"
)

// NoteTemporal records which columns of a solution hold dates or times.
func (s *Shard) NoteTemporal(atoms Atoms) {
	for _, relation := range atoms {
		for column := range relation.Columns {
			temporal := func(row []ground.Value) bool { return row[column].Kind().IsTemporal() }
			if slices.Contains(s.Temporal[relation.Name], column) || !slices.ContainsFunc(relation.Rows, temporal) {
				continue
			}
			if s.Temporal == nil {
				s.Temporal = map[string][]int{}
			}
			s.Temporal[relation.Name] = append(s.Temporal[relation.Name], column)
		}
	}
}

// RestoreTemporal turns the strings of those columns, as read from JSON, back into dates and times.
func (s *Shard) RestoreTemporal(atoms Atoms) {
	for _, relation := range atoms {
		for _, row := range relation.Rows {
			for column, value := range row {
				if !slices.Contains(s.Temporal[relation.Name], column) {
					continue
				}
				if _, err := ir.ParseTemporal(value.Text()); err == nil {
					row[column], _ = ground.ParseValue("#" + value.Text())
				}
			}
		}
	}
}
