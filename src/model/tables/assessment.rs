//! `[assessment]`.

use crate::InputError;
use crate::model::context::Context;
use crate::syntax::Table;
use crate::syntax::units::{K, LENGTH, NUMBER};
use karb_analysis::job::{Assessment, DiagramKind, InnerLoad, Job, Metal};

const DIAGRAMS: [(&str, DiagramKind); 4] = [
    ("bs7910", DiagramKind::Bs7910),
    ("api579", DiagramKind::Api579),
    ("j", DiagramKind::Solved),
    ("none", DiagramKind::None),
];

/// Gives a job its assessment, if the model asks for one. Returns the reason if that cannot be made.
pub(crate) fn read_assessment(
    top: &mut Table,
    job: &mut Job,
    context: &mut Context,
) -> Result<Option<String>, InputError> {
    let k_c = top.table("growth", |table| table.optional("k_c", |field| field.positive(K)))?.flatten();
    let Some(assessment) = top.table("assessment", |table| read_table(table, job, k_c))? else {
        return Ok(None);
    };

    let lacks = |has: fn(&Metal) -> bool| !job.part.metals.all().all(has);
    let needs = [
        ("yield_strength", lacks(|metal| metal.yield_strength.is_some())),
        (
            "ultimate_strength",
            assessment.diagram != DiagramKind::None && lacks(|metal| metal.ultimate_strength.is_some()),
        ),
        ("k_c (or k_ic, or j_ic)", k_c.is_none() && lacks(|metal| metal.toughness.is_some())),
    ];
    let missing: Vec<_> = needs.iter().filter(|need| need.1).map(|need| need.0).collect();
    let reason = if !missing.is_empty() {
        format!("there is no assessment and no interval, since [material] lacks {}", missing.join(" and "))
    } else if !job.has_limit_load() {
        "there is no assessment and no interval, since another solver's stress gives no limit load; apply the loads themselves".into()
    } else {
        if job
            .part
            .metals
            .all()
            .any(|metal| metal.ultimate_strength.is_some() && metal.ultimate_strength < metal.yield_strength)
        {
            return Err(top.error_at(
                "material",
                "the ultimate strength is below the yield strength",
                "check the two",
            ));
        }
        let is_secondary = |load: &InnerLoad| {
            matches!(load, InnerLoad::Temperature { .. } | InnerLoad::ResidualStress { .. })
        };
        if job.loading.before.is_some() || job.loading.inner_loads().any(is_secondary) {
            context.notes.push("thermal and residual stress count in K_r and not in L_r. They do not rise with the limit load, and K_r has no term for their interaction with plasticity (ρ or V)".into());
        }
        job.assessment = Some(assessment);
        return Ok(None);
    };
    context.warnings.push(reason.clone());
    Ok(Some(reason))
}

fn read_table(table: &mut Table, job: &Job, k_c: Option<f64>) -> Result<Assessment, InputError> {
    table.allow(&["limit_load", "diagram", "detectable", "inspections"])?;
    if job.cracks.is_none() {
        return Err(table.error("there is no crack to assess", "add a [crack]"));
    }
    let field = table.or("diagram", "bs7910");
    let diagram = field.choice(&DIAGRAMS)?;
    if diagram == DiagramKind::Solved && !job.method.plasticity {
        return Err(field.error(
            "this diagram comes from the plastic J",
            "give the material its curve, and leave plasticity on",
        ));
    }
    Ok(Assessment {
        limit_load: table.or("limit_load", 1.0).within(NUMBER, 1.0..=100.0)?,
        diagram,
        k_c,
        detectable: table.optional("detectable", |field| field.positive(LENGTH))?,
        inspections: table.or("inspections", 2.0).within(NUMBER, 1.0..=1000.0)?,
    })
}
