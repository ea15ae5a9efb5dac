package main

// Tables, as Markdown and as CSV.

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// A table's first row is its header.
type table [][]string

func (t *table) add(cells ...any) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		row[i] = fmt.Sprint(cell)
	}
	*t = append(*t, row)
}

func newTable(header ...any) table {
	var t table
	t.add(header...)
	return t
}

func (t table) writeCSV(w io.Writer) error { return csv.NewWriter(w).WriteAll(t) }

// String pads the columns, and puts those that hold a number to the right.
func (t table) String() string {
	rows := make([][]string, len(t)+1)
	for column := range t[0] {
		width, numeric := 3, false
		cells := make([]string, len(t))
		for i, row := range t {
			cells[i] = strings.ReplaceAll(row[column], "|", `\|`)
			_, err := strconv.ParseFloat(cells[i], 64)
			width, numeric = max(width, utf8.RuneCountInString(cells[i])), numeric || err == nil
		}
		rule, format := strings.Repeat("-", width), "%-*s"
		if numeric {
			rule, format = rule[1:]+":", "%*s"
		}
		for i, cell := range slices.Insert(cells, 1, rule) {
			rows[i] = append(rows[i], fmt.Sprintf(format, width, cell))
		}
	}
	var text strings.Builder
	for _, row := range rows {
		fmt.Fprintf(&text, "| %s |\n", strings.Join(row, " | "))
	}
	return text.String()
}

// section is a table under its caption, or nothing if the table has no rows.
func (t table) section(caption string, args ...any) string {
	if len(t) == 1 {
		return ""
	}
	return fmt.Sprintf(caption, args...) + "\n\n" + t.String() + "\n"
}

func text(content string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}
}

// seconds keeps about three digits.
func seconds(d time.Duration) string {
	decimals := 3
	for bound := time.Second; d >= bound && decimals > 1; bound *= 10 {
		decimals--
	}
	return strconv.FormatFloat(d.Seconds(), 'f', decimals, 64)
}

func exactSeconds(d time.Duration) string { return fmt.Sprintf("%.4f", d.Seconds()) }

func megabytes(n int64) string { return fmt.Sprintf("%.0f", float64(n)/megabyte) }

func median[T ~int64](values []T) T {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
