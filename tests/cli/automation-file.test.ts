import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadPlugin } from "trimpot/testing";
import { expect, test } from "vitest";
import { readAutomationFile } from "../../cli/render/automation-file.js";
import { loadFaulty } from "../host/fixtures.js";
import { temporaryFolder } from "../support/folders.js";
import { buildExample } from "../support/plugins.js";

const path = join(temporaryFolder(), "auto.csv");
const gain = await loadFaulty("exact");

function read(content: string | Buffer, plugin = gain) {
  writeFileSync(path, content);
  const warnings: string[] = [];
  const warn = (text: string) => warnings.push(text.slice(path.length + 2));
  return {
    changes: readAutomationFile(path, { plugin, sampleRate: 1000, frames: 2e6, warn }).changes,
    warnings,
  };
}

const rows = "0.5,gain,-6.5,\n90,Gain,12 dB,ramp\n";
const commaRows = "0,5;gain;-6,5;\r\n90;gain;12;ramp\r\n";
const plain = `seconds,parameter,value,shape\n${rows}`;
const changes = [
  { param: 7, frame: 500, value: -6.5 },
  { param: 7, frame: 500, frames: 89500, from: -6.5, to: 12, step: 32 },
];

test.each(
  Object.entries({
    plain,
    "with no header, out of order": "1:30,gain,12,ramp\n500ms,gain,-6.5",
    "with a title and no header": `My fade\n${rows}`,
    "with a title, in a spreadsheet":
      "\ufeffTitel;;;\r\nTime;Parameter;Value;Shape\r\n0,5;gain;\u22126,5;\r\n;;;\r\n90;gain;12;RAMP\r\n",
    "in UTF-16 with tabs": Buffer.from(`\ufeff${plain.replaceAll(",", "\t")}`, "utf16le"),
    "with a sep= line and old Mac line ends": `sep=;\r${commaRows.replaceAll("\n", "")}`,
    "in frames, quoted and reordered":
      '# fade, "rough\n"value","frame","param","curve"\n"-6.5","500","gain","step"\n12, 90000, "gain" , ramp',
    "with its header repeated": `${plain}seconds,parameter,value,shape`,
    "with ramps under the heading ramp": `seconds,parameter,value,ramp\n${rows}`,
    "with yes and no under the heading ramp":
      "seconds,parameter,value,ramp\n0.5,gain,-6.5,no\n90,gain,12,TRUE",
    "with ramps under any other heading": `seconds,parameter,value,how\n${rows}`,
    "with ramps under no heading": `seconds,parameter,value\n${rows}`,
    "with units in its headings": `Time [s],Parameter,Value (dB),Shape\n${rows}`,
    "in milliseconds": "time_ms,param,value,shape\n500,gain,-6.5\n90000,gain,12,ramp",
    "in minutes": "Time (min),param,value,shape\n0.5 s,gain,-6.5\n1.5,gain,12,ramp",
    "in German": `Zeit (s);Parameter;Wert;Form\r\n${commaRows}`,
    "in French, reordered": "Valeur;Paramètre;Temps en ms;Forme\n-6,5;gain;500;\n12;gain;90000;ramp",
    "in Japanese": `時間（秒）,パラメータ,値,形\n${rows}`,
    "with quoted decimal commas": '"0,5",gain,"-6,5"\n90,gain,12,ramp',
    "with three decimals, where another number shows the mark": "0,500;gain;-6,500\n90,000;gain;12,000;ramp",
    "with three decimals, where the range shows the mark": "500ms\tgain\t-6.500\n90.000\tgain\t12.000\tramp",
  }),
)("a table %s gives the same points", (_, content) => {
  expect(read(content)).toEqual({ changes, warnings: [] });
});

test.each([
  [
    'seconds,parameter,value,shape,notes\n0.5,gain,-6.5,,"two\n# lines, ""quoted"""\n90,gain,12,ramp',
    ['line 1: column "notes" is ignored.'],
  ],
  [",time,param,value,shape\n0,0.5,gain,-6.5\n1,90,gain,12,ramp", ["line 1: column 1 is ignored."]],
  [
    `Aika;Parametri;Arvo;Muoto\n${commaRows}`,
    [
      'line 1: column "Aika" is taken for seconds.',
      'line 1: column "Parametri" is taken for the parameter.',
      'line 1: column "Arvo" is taken for the value.',
    ],
  ],
  [
    Buffer.from(`Temps;Paramètre;Valeur\n${commaRows}`, "latin1"),
    ['line 1: column "Param\ufffdtre" is taken for the parameter.'],
  ],
  [
    "0,5;gain;-6.5\n90.000;gain;12;ramp",
    ['line 2: "90.000" is ambiguous, and its point is taken for a decimal one.'],
  ],
  [`0 gain -60\n${rows}`, ["line 1: this is taken for a title."]],
])("what is guessed or ignored gets a warning (%#)", (content, warnings) => {
  expect(read(content)).toEqual({ changes, warnings });
});

test.each([
  ["0,gain,0\n1,gain,99", /line 2: Gain cannot be "99"/],
  ["0,gain,0\n#REF!,gain,0", /line 2: "#REF!" is not a time/],
  ["0;gain;0\n#¡VALOR!;gain;0", /line 2: "#¡VALOR!" is not a time/],
  ["Time,Gain,Bypass\n0,-6,0", /line 1: it has a column for each parameter/],
  ["soon,gain,0", /line 1: "soon" is not a time/],
  ["0,gain\n1,gain,0", /line 1: a row needs a time, a parameter and a value/],
  [",gain,0\n1,gain,0", /line 1: a row needs/],
  ["0,gain,-6,5", /line 1: "5" is neither/],
  ["time,param,value\n0,gain,-6,5", /line 2: it has too many columns/],
  ["0,5;gain;0\n1.000;gain;0", /line 2: "1.000" is ambiguous/],
  ["frame;param;value\n48.000;gain;0", /line 2: "48.000" is ambiguous/],
  ["Time (beats),param,value\n4,gain,0", /line 1: "Time \(beats\)" is not read/],
  ["id,when,param,value\n1,0,gain,0", /line 1: its headings are not known/],
  ['time,param,value,note\n0,gain,0,"a\nb"\n1,gain,99', /line 4: Gain cannot be/],
  ['0,gain,0\n# note\n1,"gain,0\n\n', /line 3: a quote is not closed/],
  ['time,param,value,note\n0,gain,0,"oops\n1,gain,-6,\n2,gain,0,end"', /line 2: a quote is not closed/],
  [Buffer.from("0,H\xf6he,0", "latin1"), /line 1: the text is not UTF-8/],
  ["time,param,value\n", /has no automation/],
])("a bad table names its line and the cause (%#)", (content, message) => {
  expect(() => read(content)).toThrow(message);
});

test("a value that could be read in two ways is refused, unless the table says which", async () => {
  using delay = await loadPlugin((await buildExample("delay")).clap);
  const firstValue = (content: string) => (read(content, delay).changes[0] as { value: number }).value;
  expect(() => firstValue("0;Time;1.500")).toThrow(
    /"1.500" is ambiguous: write 1500 .*, or 1.5000 for decimals/,
  );
  expect(firstValue("0,Time,1.500")).toBe(1.5);
  expect(firstValue("time,param,value (%)\n0,Mix,1")).toBeCloseTo(0.01, 6);
  expect(() => firstValue("time,param,value (s)\n0,Time,1.5")).toThrow(/Time cannot be "1.5 s"/);
});
