package table_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/plantward/plantward/internal/importer/table"
)

func workbook(t testing.TB, fill func(*excelize.File) error) string {
	t.Helper()
	file := excelize.NewFile()
	if err := fill(file); err != nil {
		t.Fatal(err)
	}
	saved, err := file.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return saved.String()
}

func addSheet(file *excelize.File, name string, rows ...[]any) error {
	_, err := file.NewSheet(name)
	for i, row := range rows {
		err = errors.Join(err, file.SetSheetRow(name, fmt.Sprint("A", i+1), &row))
	}
	return err
}

// withSheet gives a workbook with the shared text "user" whose only sheet is the given XML.
func withSheet(t testing.TB, content string) string {
	t.Helper()
	plain := workbook(t, func(f *excelize.File) error { return addSheet(f, "Sheet1", []any{"user"}) })
	source, err := zip.NewReader(strings.NewReader(plain), int64(len(plain)))
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, file := range source.File {
		if file.Name != "xl/worksheets/sheet1.xml" {
			err = errors.Join(err, archive.Copy(file))
		} else if part, createErr := archive.Create(file.Name); createErr == nil {
			_, writeErr := io.WriteString(part, content)
			err = errors.Join(err, writeErr)
		}
	}
	if err := errors.Join(err, archive.Close()); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func sheetOf(rows string) string { return "<worksheet><sheetData>" + rows + "</sheetData></worksheet>" }

func TestCellsReadAsPeopleSeeThem(t *testing.T) {
	data := workbook(t, func(f *excelize.File) error {
		format := func(cell, code string) error {
			style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &code})
			return errors.Join(err, f.SetCellStyle("Sheet1", cell, cell, style))
		}
		return errors.Join(
			addSheet(f, "Sheet1", []any{"user", "key"}, []any{"amy", 42, 1234567, 123456789012, true, 1}, []any{nil, "k"}, nil,
				[]any{"tom", time.Date(2030, 2, 1, 0, 0, 0, 0, time.UTC)}),
			format("B2", "00000"), format("C2", "#,##0"), format("D2", "0.00E+00"), format("F2", ";;;"), format("B5", "dd/mm/yy"),
			f.MergeCell("Sheet1", "A2", "A3"), f.SetRowVisible("Sheet1", 3, false),
		)
	})
	if got := flat(data, table.Options{}); got != "user|key / amy|00042|1234567|123456789012|TRUE|1 / amy|k / tom|01/02/30" {
		t.Errorf("got %s", got)
	}
	read, err := table.Read([]byte(data), table.Options{})
	if err != nil || read.Rows[3].Number != 5 || read.Rows[3].Serials[1] != 47515 {
		t.Errorf("got %+v, %v", read, err)
	}
}

func TestChoosingASheet(t *testing.T) {
	one := workbook(t, func(f *excelize.File) error {
		return errors.Join(addSheet(f, "About", []any{"hello"}), addSheet(f, "Keys", []any{"user", "key"}))
	})
	two := workbook(t, func(f *excelize.File) error {
		return errors.Join(addSheet(f, "North", []any{"user", "a"}), addSheet(f, "South", []any{"user", "b"}))
	})
	for _, c := range [][3]string{
		{one, "", "user|key"},
		{two, "south", "user|b"},
		{two, "", `error: the table could be in sheet "North" or "South"; pick one with --sheet`},
		{two, "West", `error: there is no sheet "West"; the workbook has "Sheet1", "North" and "South"`},
	} {
		if got := flat(c[0], table.Options{Sheet: c[1]}); got != c[2] {
			t.Errorf("got %s, want %s", got, c[2])
		}
	}
	read, err := table.Read([]byte(one), table.Options{Fit: fitsUser})
	if err != nil || len(read.Warnings) != 1 || !strings.Contains(read.Warnings[0], `not "About"`) {
		t.Errorf("got %+v, %v", read, err)
	}
}

const firstRow = `<row r="1"><c r="A1" t="s"><v>0</v></c></row>`

var damagedSheets = map[string]string{
	"<worksheet><sheetData>" + firstRow + `<row r="2"><c`:   "syntax error",
	sheetOf(firstRow + firstRow):                            `the row after row 1 has the number "1"`,
	sheetOf(`<row><c r="B1"><v>1</v></c><c r="A1"/></row>`): "row 1 has a damaged cell",
	sheetOf(firstRow + `<row><c t="s"><v>7</v></c></row>`):  "content is missing",
	sheetOf(firstRow + `<row><c><f>A1</f></c></row>`):       "row 2, column A: the formula has no stored result",
	strings.Repeat("<a>", 100):                              "limit of 64",
	"<worksheet><sheetData>" + firstRow + `</sheetData><mergeCells><mergeCell ref="A1:"/><mergeCell ref="B:A"/></mergeCells></worksheet>`: "merged range",
}

func TestDamagedAndOversizedWorkbooks(t *testing.T) {
	expect := func(content, want string) {
		t.Helper()
		if got := flat(withSheet(t, content), table.Options{}); !strings.HasPrefix(got, "error: ") || !strings.Contains(got, want) {
			t.Errorf("%.80s: got %.200s, want %q", content, got, want)
		}
	}
	for content, want := range damagedSheets {
		expect(content, want)
	}
	expect(strings.Repeat(" ", 129<<20), "unzips to more than the limit of 128 MiB")
	expect(sheetOf(strings.Repeat(" ", 5<<20)), "limit of 4 MiB")
	expect(sheetOf(strings.Repeat("<a/>", 1_000_001)), "limit of 1000000 styles")
	expect(sheetOf(strings.Repeat(`<row><c r="XFD1"><v>1</v></c></row>`, 2000)), "limit of 24000000 cells")
	expect("<worksheet><sheetData>"+strings.Repeat(`<row><c><v>1</v></c></row>`, 1000)+
		`</sheetData><mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells></worksheet>`, "limit of 6000000 cells")
}

// FuzzSheet checks that any sheet is refused or gives rows in order, none of them empty.
func FuzzSheet(f *testing.F) {
	f.Add(sheetOf(firstRow + `<row r="3"><c r="B3" t="inlineStr"><is><t>k</t></is></c><c s="0"><f>1</f><v>1.5</v></c></row>`))
	for content := range damagedSheets {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		read, err := table.Read([]byte(withSheet(t, content)), table.Options{})
		if err != nil {
			return
		}
		last := 0
		for _, row := range read.Rows {
			if row.Number <= last || row.Cell(len(row.Cells)-1) == "" {
				t.Fatalf("row %d after row %d: %q", row.Number, last, row.Cells)
			}
			last = row.Number
		}
	})
}
