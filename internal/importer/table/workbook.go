package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/plantward/plantward/internal/text"
)

type workbook struct {
	file   *excelize.File
	survey *survey
	// epoch is added to dates in a workbook that counts days from 1904.
	epoch float64
}

func readWorkbook(data []byte, options Options) (t *Table, err error) {
	s, err := surveyArchive(data)
	if err != nil {
		return nil, err
	}
	// excelize trusts the indexes in a file, and panics on some bad ones.
	defer func() {
		if cause := recover(); cause != nil {
			t, err = nil, fmt.Errorf("the workbook is damaged: %v", cause)
		}
	}()
	// With equal limits excelize writes no temporary file, so there is nothing to close.
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		UnzipSizeLimit: maxUnzippedBytes, UnzipXMLSizeLimit: maxUnzippedBytes,
	})
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged: %w", err)
	}
	w := workbook{file: file, survey: s}
	if properties, err := file.GetWorkbookProps(); err == nil && properties.Date1904 != nil && *properties.Date1904 {
		w.epoch = 1462
	}

	name, others, err := w.chooseSheet(options)
	if err != nil {
		return nil, err
	}
	if t, err = w.readSheet(name); err != nil {
		return nil, fmt.Errorf("sheet %q: %w", name, err)
	}
	if len(others) > 0 {
		t.Warnings = append(t.Warnings, fmt.Sprintf("only sheet %q is read, not %s; --sheet picks another", name, text.List(quoteAll(others), 5)))
	}
	return t, nil
}

// chooseSheet gives the sheet to read, and the others with content that the user did not rule out.
func (w workbook) chooseSheet(options Options) (chosen string, others []string, err error) {
	names := w.file.GetSheetList()
	if options.Sheet != "" {
		if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(trim(name), trim(options.Sheet)) }); i >= 0 {
			return names[i], nil, nil
		}
		return "", nil, fmt.Errorf("there is no sheet %q; the workbook has %s", options.Sheet, text.List(quoteAll(names), 10))
	}
	if len(names) > maxSheets {
		return "", nil, fmt.Errorf("the workbook has %d sheets; pick one with --sheet", len(names))
	}
	var best []string
	bestFit := 0
	for _, name := range names {
		start, err := w.readRows(name, HeaderRows)
		if err != nil {
			return "", nil, fmt.Errorf("sheet %q: %w", name, err)
		}
		if len(start.Rows) == 0 {
			continue
		}
		others = append(others, name)
		if fit := options.bestFit(start.Rows); fit > bestFit {
			best, bestFit = []string{name}, fit
		} else if fit == bestFit {
			best = append(best, name)
		}
	}
	switch len(best) {
	case 0:
		return "", nil, errors.New("the workbook is empty")
	case 1:
		return best[0], slices.DeleteFunc(others, func(name string) bool { return name == best[0] }), nil
	default:
		return "", nil, fmt.Errorf("the table could be in sheet %s; pick one with --sheet", strings.Join(quoteAll(best), " or "))
	}
}

const maxSheets = 50

func (w workbook) readSheet(name string) (*Table, error) {
	t, err := w.readRows(name, maxRows+1)
	if err != nil {
		return nil, err
	}
	p, err := w.survey.sheet(name)
	if err != nil {
		return nil, err
	}
	if p.uncalculated != "" {
		return nil, fmt.Errorf("%s: the formula has no stored result; open the workbook in a spreadsheet program and save it", p.uncalculated)
	}
	for _, area := range p.merged {
		if err := t.fill(area); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// readRows reads each cell both as it is shown and as it is stored.
func (w workbook) readRows(name string, limit int) (*Table, error) {
	t := &Table{Sheet: name}
	if p, err := w.survey.sheet(name); err != nil || p.widestRow == 0 {
		return t, err
	}
	shownRows, err := w.file.Rows(name)
	if err != nil {
		return nil, err
	}
	storedRows, err := w.file.Rows(name)
	if err != nil {
		return nil, err
	}
	for number := 1; len(t.Rows) < limit && shownRows.Next() && storedRows.Next(); number++ {
		shown, shownErr := shownRows.Columns()
		stored, storedErr := storedRows.Columns(excelize.Options{RawCellValue: true})
		if err := cmp.Or(shownErr, storedErr); err != nil {
			return nil, fmt.Errorf("row %d: %w", number, err)
		}
		if err := t.add(w.combine(number, Row{Cells: shown}, stored)); err != nil {
			return nil, err
		}
	}
	return t, cmp.Or(shownRows.Error(), storedRows.Error())
}

// Formats that group, round or abbreviate a number would change a name.
var decorated = regexp.MustCompile(`^\s*(\d{1,3}(,\d{3})+(\.\d+)?|\d+\.\d+(E[-+]\d+)?|\d+E[-+]\d+|-?)\s*$`)

// combine takes what is shown, such as 00042 for 42, unless the format hides or distorts the value.
func (w workbook) combine(number int, shown Row, stored []string) Row {
	row := Row{Number: number, Cells: stored}
	for i, value := range stored {
		serial, err := strconv.ParseFloat(value, 64)
		switch display := shown.Cell(i); {
		case display == value || err != nil:
		case decorated.MatchString(display):
			row.Cells[i] = strconv.FormatFloat(serial, 'f', -1, 64)
		case display == "TRUE" || display == "FALSE":
			row.Cells[i] = display
		default:
			row.Cells[i] = display
			row.setSerial(i, serial+w.epoch)
		}
	}
	return row
}

func (r *Row) setSerial(column int, serial float64) {
	if r.Serials == nil {
		r.Serials = map[int]float64{}
	}
	r.Serials[column] = serial
}

// fill copies the value of a merged range to all of its cells, in the rows that have other content.
func (t *Table) fill(area string) error {
	from, to, _ := strings.Cut(area, ":")
	left, top, fromErr := excelize.CellNameToCoordinates(from)
	right, bottom, toErr := excelize.CellNameToCoordinates(cmp.Or(to, from))
	if fromErr != nil || toErr != nil || right < left {
		return fmt.Errorf("the merged range %q is damaged", area)
	}
	first, found := slices.BinarySearchFunc(t.Rows, top, func(row Row, number int) int { return cmp.Compare(row.Number, number) })
	if !found || t.Rows[first].Cell(left-1) == "" {
		return nil
	}
	value := t.Rows[first].Cell(left - 1)
	serial, isSerial := t.Rows[first].Serials[left-1]
	for i := first; i < len(t.Rows) && t.Rows[i].Number <= bottom; i++ {
		row := &t.Rows[i]
		t.cells, t.textBytes = t.cells+max(right-len(row.Cells), right-left+1), t.textBytes+(right-left+1)*len(value)
		if err := t.checkSize(); err != nil {
			return err
		}
		row.Cells = append(row.Cells, make([]string, max(right-len(row.Cells), 0))...)
		for column := left - 1; column < right; column++ {
			row.Cells[column] = value
		}
		if isSerial {
			row.setSerial(left-1, serial)
		}
	}
	return nil
}
