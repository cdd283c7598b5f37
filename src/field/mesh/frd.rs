//! CalculiX's `.frd` results, in the short and the long text format of the cgx manual's "Result Format".

use super::choice;
use super::frd_line::{Line, WRITE_AGAIN};
use super::shape::Shape;
use super::source::{Array, LARGEST_FILE, Source, SourceCell};
use crate::InputError;
use crate::field::components::is_ordinary;
use crate::field::request::Request;
use crate::syntax::text;
use glam::DVec3;
use karb_analysis::figures::figure;
use std::collections::HashMap;

/// The columns of the key that starts each line of data, such as ` -1`.
const KEY_WIDTH: usize = 3;
/// The greatest number that the columns of a step can hold.
const LAST_STEP: usize = 99_999;
/// The fields that hold imaginary parts.
const IMAGINARY: [&str; 2] = ["STRESSI", "DISPI"];

/// A header, and the lines up to its ` -3`.
struct Block<'a> {
    header: Line<'a>,
    /// The whole lines below the header.
    body: &'a str,
    /// The step that a `1PSTEP` line above it gives.
    step: Option<usize>,
}

/// Reads the mesh, and the chosen field at the end of the chosen step.
pub(super) fn read(request: Request) -> Result<Source, InputError> {
    let bytes = text::read_bytes(request.path, LARGEST_FILE)?;
    // A byte-order mark, if there is one, gives the encoding.
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
    let blocks = blocks(&request, &text)?;
    let of_kind = |key: &'static str| blocks.iter().filter(move |block| block.header.has_key(key));

    let (mut points, mut indices) = (Vec::new(), HashMap::new());
    for block in of_kind("2C") {
        block.each_node(3, |line, node, numbers| {
            points.push(DVec3::from_slice(numbers));
            match indices.insert(node, points.len() - 1) {
                None => Ok(()),
                Some(_) => Err(line.error(format!("node {node} is given twice"), WRITE_AGAIN)),
            }
        })?;
    }
    let mut cells = Vec::new();
    for block in of_kind("3C") {
        block.add_cells(&indices, &mut cells)?;
    }

    let results: Vec<_> = of_kind("100C").collect();
    if results.is_empty() {
        return Err(
            request.error("the file has no results", "ask for S under *EL FILE, or NT under *NODE FILE")
        );
    }
    let arrays = results.iter().map(|block| block.array()).collect::<Result<Vec<_>, _>>()?;
    let name = &arrays[choice::field(request, &arrays)?].name;
    let mut warnings = Vec::new();
    let (chosen, step) = choose_step(request, &results, &arrays, name, &mut warnings)?;

    let array = arrays[chosen].clone();
    let width = array.components.len();
    let (mut numbers, mut has_value) = (vec![0.0; width * points.len()], vec![false; points.len()]);
    results[chosen].each_node(width, |_, node, values| {
        // The nodes of springs and the like have results, but need not be in the mesh.
        if let Some(&index) = indices.get(&node) {
            numbers[width * index..][..width].copy_from_slice(values);
            has_value[index] = true;
        }
        Ok(())
    })?;

    // Results may have been asked for in only a set of nodes.
    cells.retain(|cell| cell.nodes.iter().all(|&node| has_value[node]));
    if let Some(given) = has_value.iter().position(|&has| has) {
        // No cell uses the other nodes, but their zeros would show in the range of the field.
        for index in (0..points.len()).filter(|&index| !has_value[index]) {
            numbers.copy_within(width * given..width * (given + 1), width * index);
        }
    }
    Ok(Source { points, cells, array, numbers, step, warnings })
}

/// Cuts a file into its blocks.
fn blocks<'a>(request: &'a Request<'a>, text: &'a str) -> Result<Vec<Block<'a>>, InputError> {
    let (mut blocks, mut step, mut open) = (Vec::new(), None, None::<(Line, usize)>);
    let mut end = 0;
    for (index, whole) in text.split_inclusive('\n').enumerate() {
        let (line, start) = (Line { request, number: index + 1, text: whole.trim_end() }, end);
        end += whole.len();

        if let Some((header, from)) = open {
            if line.has_key("-3") {
                blocks.push(Block { header, body: &text[from..start], step });
                open = None;
            }
        } else if ["2C", "3C", "100C"].iter().any(|key| line.has_key(key)) {
            line.label_width()?;
            open = Some((line, end));
        } else if line.has_key("1PSTEP") {
            step = line.text.split_whitespace().nth(3).and_then(|step| step.parse().ok());
        } else if line.has_key("9999") {
            return Ok(blocks);
        }
    }

    if blocks.is_empty() && open.is_none() {
        return Err(
            request.error("this is not a result file of CalculiX", "check that this is the right file")
        );
    }
    let problem = "the file lacks its last line, 9999, so the run did not finish or the file was cut short";
    Err(request.error(problem, WRITE_AGAIN))
}

/// The last block of a field in the step that the model names, or else its very last; and that step in words.
fn choose_step(
    request: Request,
    results: &[&Block],
    arrays: &[Array],
    name: &str,
    warnings: &mut Vec<String>,
) -> Result<(usize, String), InputError> {
    let steps: Vec<usize> = results.iter().map(|block| block.step()).collect();
    // CalculiX puts buckling modes in step 1, whichever step they come from.
    let is_own = |&number: &usize| arrays[number].name == name && !results[number].is_mode();
    let own: Vec<_> = (0..results.len()).filter(is_own).collect();
    let mut names: Vec<_> = own.iter().map(|&number| steps[number].to_string()).collect();
    names.dedup();
    let cure = match names.is_empty() {
        true => "give the results of a static or a thermal step".to_owned(),
        false => format!("choose with `step`; the steps that have this field are: {}", names.join(", ")),
    };

    let given = request.keys.optional("step", |field| field.count(0..=LAST_STEP))?;
    let ending = results[results.len() - 1];
    if ending.is_mode() && (given.is_none() || own.is_empty()) {
        let problem = "the file ends with modes of vibration or buckling, whose size is arbitrary";
        return Err(ending.header.error(problem, cure));
    }
    let wanted = given.unwrap_or(ending.step());
    let Some(&chosen) = own.iter().rfind(|&&number| steps[number] == wanted) else {
        let problem = format!("{} has no load case with this field in step {wanted}", request.file_name());
        return Err(request.keys.error_at("step", problem, cure));
    };

    let header = results[chosen].header;
    if (0..results.len()).any(|number| steps[number] == wanted && IMAGINARY.contains(&&*arrays[number].name))
    {
        let problem = format!("step {wanted} holds a harmonic response, whose results are complex");
        return Err(header.error(problem, cure));
    }
    if names.len() > 1 && given.is_none() {
        warnings.push(format!("the last step of {} was read; {cure}", request.file_name()));
    }

    let mut words = format!(" at the end of step {wanted}");
    if given.is_none() {
        words += ", its last";
    }
    if let Ok(time) = header.field::<f64>(12..24) {
        words += &format!(", at time {}", figure(time));
    }
    Ok((chosen, words))
}

impl<'a> Block<'a> {
    fn lines(&self) -> impl Iterator<Item = Line<'a>> {
        let Line { request, number, .. } = self.header;
        let lines = self.body.lines().zip(number + 1..).filter(|(text, _)| !text.trim().is_empty());
        lines.map(move |(text, number)| Line { request, number, text: text.trim_end() })
    }

    fn step(&self) -> usize {
        self.step.or_else(|| self.header.field(58..63).ok()).unwrap_or(1)
    }

    /// CalculiX marks buckling modes with the type that other writers use for any results.
    fn is_mode(&self) -> bool {
        const FREQUENCY: u8 = 2;
        const USER_NAMED: u8 = 4;
        let analysis = self.header.field(56..58).unwrap_or(0);
        analysis == FREQUENCY || (analysis == USER_NAMED && self.step.is_some())
    }

    /// What the first lines of a block of results say of it.
    fn array(&self) -> Result<Array, InputError> {
        let name_in = |line: Line| line.field::<String>(5..13);
        let mut lines = self.lines();
        let Some(first) = lines.next().filter(|line| line.has_key("-4")) else {
            return Err(self.header.error("these results have no name", WRITE_AGAIN));
        };
        // A component that is marked 1, such as the size of a vector, is left for the viewer to work out.
        let is_stored = |line: &Line| line.field::<u8>(33..38).ok() != Some(1);
        let components = lines.take_while(|line| line.has_key("-5")).filter(is_stored).map(name_in);

        let components = components.collect::<Result<_, _>>()?;
        Ok(Array { name: name_in(first)?, components, on_cells: false, is_real: true })
    }

    /// Hands on each node's label and its `count` numbers.
    fn each_node(
        &self,
        count: usize,
        mut take: impl FnMut(Line, u64, &[f64]) -> Result<(), InputError>,
    ) -> Result<(), InputError> {
        let start = KEY_WIDTH + self.header.label_width()?;
        let mut lines = self.lines().skip_while(|line| line.has_key("-4") || line.has_key("-5")).peekable();
        while let Some(line) = lines.next() {
            let node = line.field(KEY_WIDTH..start)?;
            let mut numbers = line.numbers(start)?;
            while let Some(more) = lines.next_if(|line| line.has_key("-2")) {
                numbers.extend(more.numbers(start)?);
            }

            if numbers.len() != count {
                return Err(line
                    .error(format!("node {node} has {} numbers, not {count}", numbers.len()), WRITE_AGAIN));
            }
            if !numbers.iter().all(|&number| is_ordinary(number)) {
                let problem = format!("node {node} has a number that is not finite");
                return Err(line.error(problem, "check that the analysis converged"));
            }
            take(line, node, &numbers)?;
        }
        Ok(())
    }

    /// Adds the elements of this block, but for its beams.
    fn add_cells(
        &self,
        indices: &HashMap<u64, usize>,
        cells: &mut Vec<SourceCell>,
    ) -> Result<(), InputError> {
        let width = self.header.label_width()?;
        let mut lines = self.lines().peekable();
        while let Some(line) = lines.next() {
            let mut labels: Vec<u64> = Vec::new();
            while let Some(more) = lines.next_if(|line| line.has_key("-2")) {
                labels.extend(more.labels(KEY_WIDTH, width)?);
            }

            let kind: u8 = line.field(KEY_WIDTH + width..KEY_WIDTH + width + 5)?;
            let shape = match (kind, labels.len()) {
                (1, 8) | (4, 20) => Shape::Brick,
                (2, 6) | (5, 15) => Shape::Wedge,
                (3, 4) | (6, 10) => Shape::Tetrahedron,
                (7, 3) | (8, 6) => Shape::Triangle,
                (9, 4) | (10, 8) => Shape::Quadrilateral,
                (11 | 12, _) => continue,
                (_, count) => {
                    return Err(
                        line.error(format!("no element of type {kind} has {count} nodes"), WRITE_AGAIN)
                    );
                }
            };
            // Here the edges that join the two ends come before those of the far end; in VTK they come last.
            match labels.len() {
                20 => labels[12..].rotate_left(4),
                15 => labels[9..].rotate_left(3),
                _ => {}
            }

            let Some(nodes) = labels.iter().map(|label| indices.get(label).copied()).collect() else {
                return Err(line.error("this element has a node that the file lacks", WRITE_AGAIN));
            };
            cells.push(SourceCell { shape, nodes, index: cells.len() });
        }
        Ok(())
    }
}
