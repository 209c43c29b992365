/** Compares two OpenAPI documents, for what would break a program written against the first. */

const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems'];
const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems'];

function resolved(document, schema) {
  const target = schema?.$ref && document.components.schemas[schema.$ref.split('/').at(-1)];
  return target ? resolved(document, target) : schema;
}

/** The forms that a value may take, each with one type at most. */
function formsOf(document, given) {
  const schema = resolved(document, given);
  const options = schema.anyOf ?? schema.oneOf;
  if (options) return options.flatMap((option) => formsOf(document, option));
  return [schema.type].flat().map((type) => ({ ...schema, type }));
}

const valuesOf = (schema) => schema.enum ?? ('const' in schema ? [schema.const] : undefined);

function tightened(old, now) {
  const [before, after] = [valuesOf(old), valuesOf(now)];
  return [
    ...UPPER_BOUNDS.filter((bound) => (now[bound] ?? Infinity) < (old[bound] ?? Infinity)),
    ...LOWER_BOUNDS.filter((bound) => (now[bound] ?? -Infinity) > (old[bound] ?? -Infinity)),
    ...['pattern', 'default'].filter(
      (key) => key in now && JSON.stringify(now[key]) !== JSON.stringify(old[key]),
    ),
    ...(after && !before?.every((value) => after.includes(value)) ? ['values'] : []),
  ].map((what) => `has stricter or other ${what}`);
}

export function breakingChanges(released, current) {
  /** A request must take all that it took. An answer must give nothing that it could not give. */
  function compare(where, old, now, isRequest) {
    const [olds, nows] = [formsOf(released, old), formsOf(current, now)];
    return (isRequest ? olds : nows).flatMap((form) => {
      const alike = (isRequest ? nows : olds).filter(({ type }) => type === form.type || !type);
      if (alike.length === 0)
        return [`${where} ${isRequest ? 'no longer takes' : 'may now be'} ${form.type}`];
      const faults = alike.map((other) =>
        isRequest
          ? compareForms(where, form, other, true)
          : compareForms(where, other, form, false),
      );
      return faults.toSorted((a, b) => a.length - b.length)[0];
    });
  }

  function compareForms(where, old, now, isRequest) {
    const [had, has] = [old.required ?? [], now.required ?? []];
    const presence = isRequest
      ? has.filter((name) => !had.includes(name)).map((name) => `${where}.${name} is now required`)
      : had
          .filter((name) => !has.includes(name))
          .map((name) => `${where}.${name} may now be missing`);
    const fields = Object.entries(old.properties ?? {}).flatMap(([name, field]) =>
      now.properties?.[name]
        ? compare(`${where}.${name}`, field, now.properties[name], isRequest)
        : [`${where}.${name} is gone`],
    );
    const items =
      old.items && now.items ? compare(`${where}[]`, old.items, now.items, isRequest) : [];
    const bounds = isRequest ? tightened(old, now).map((fault) => `${where} ${fault}`) : [];
    return [...presence, ...fields, ...items, ...bounds];
  }

  function compareContent(where, old, now, isRequest) {
    return Object.entries(old?.content ?? {}).flatMap(([type, { schema = {} }]) =>
      now?.content?.[type]
        ? compare(where, schema, now.content[type].schema ?? {}, isRequest)
        : [`${where} is no longer ${type}`],
    );
  }

  function compareOperations(where, old, now) {
    if (!now) return [`${where} is gone`];
    const [oldParameters, parameters] = [old, now].map(({ parameters: all = [] }) => ({
      properties: Object.fromEntries(all.map(({ name, schema }) => [name, schema])),
      required: all.filter(({ required }) => required).map(({ name }) => name),
    }));
    const lostRoles = (old['x-roles'] ?? ['anyone']).filter(
      (role) => now['x-roles'] && !now['x-roles'].includes(role),
    );
    return [
      ...(old.operationId === now.operationId ? [] : [`${where} has another operationId`]),
      ...lostRoles.map((role) => `${where} is closed to ${role}`),
      ...compareForms(`${where} parameters`, oldParameters, parameters, true),
      ...compareContent(`${where} body`, old.requestBody, now.requestBody, true),
      ...Object.entries(old.responses).flatMap(([status, answer]) =>
        now.responses[status]
          ? compareContent(`${where} ${status}`, answer, now.responses[status], false)
          : [`${where} no longer answers ${status}`],
      ),
    ];
  }

  return Object.entries(released.paths).flatMap(([path, operations]) =>
    Object.entries(operations).flatMap(([method, operation]) =>
      compareOperations(
        `${method.toUpperCase()} ${path}`,
        operation,
        current.paths[path]?.[method],
      ),
    ),
  );
}
