/** The floor: the same objects with no container. Lookup by key is a `Map`. */

export function create({ entries, buildSingletons }) {
  const singletons = new Map();
  // Singletons come first among the entries, in the order in which they are built.
  buildSingletons().forEach((instance, index) => singletons.set(entries[index].key, instance));
  return singletons;
}

export const resolve = (singletons, key) => singletons.get(key);

export function operations(singletons, { fixture, singletonKeys, drawing }) {
  const rows = [...fixture.entries, ...fixture.asyncEntries];
  const classes = Object.fromEntries(rows.map(({ Class }) => [Class.name, Class]));
  const shared = singletonKeys.map((key) => singletons.get(key));
  const openSession = rows.find(({ key }) => key === 'session').create;
  return {
    singleton: (index) => singletons.get(singletonKeys[index & 7]),
    tree: tree(classes),
    wide: wide(classes, shared),
    scope: scope(classes, shared),
    async: request(classes, shared, openSession),
    select: select(drawing, shared),
    flyweight: flyweight(drawing),
  };
}

function tree(classes) {
  const { Node1, Node2, Node3, Node4, Node5, Node6, Node7, Node8, Node9, Node10, Node11 } = classes;
  const { Node12, Node13, Node14, Node15, Node16, Node17, Node18, Node19, Node20, Node21 } = classes;
  const { Node22, Node23, Node24, Node25, Node26, Node27, Node28, Node29, Node30, Node31 } = classes;
  return () =>
    new Node1(
      new Node2(
        new Node4(new Node8(new Node16(), new Node17()), new Node9(new Node18(), new Node19())),
        new Node5(new Node10(new Node20(), new Node21()), new Node11(new Node22(), new Node23())),
      ),
      new Node3(
        new Node6(new Node12(new Node24(), new Node25()), new Node13(new Node26(), new Node27())),
        new Node7(new Node14(new Node28(), new Node29()), new Node15(new Node30(), new Node31())),
      ),
    );
}

function wide({ Wide, Part0, Part1, Part2, Part3, Part4 }, [a, b, c, d, e]) {
  return () => new Wide(a, b, c, d, e, new Part0(), new Part1(), new Part2(), new Part3(), new Part4());
}

function scope({ Context, Connection, Users, Orders, Handler }, [pool, logger]) {
  return (_index, keep) => {
    const connection = new Connection(pool);
    const context = new Context();
    keep(new Handler(new Users(connection, context), new Orders(connection, context), logger));
    return connection.dispose();
  };
}

function request({ Trace, Profile, Basket, Endpoint }, [pool, logger], openSession) {
  return async () => {
    const session = await openSession(pool);
    const trace = new Trace();
    return new Endpoint(new Profile(session, trace), new Basket(session, trace), logger);
  };
}

function select(drawing, [logger]) {
  const { Triangle, TriangleParams, Square, SquareParams, Hexagon, HexagonParams, shapeInputs } = drawing;
  return (index) => {
    const params = shapeInputs[index & 3];
    switch (params.sides) {
      case 3:
        return new Triangle(logger, TriangleParams.parse(params));
      case 4:
        return new Square(SquareParams.parse(params));
      case 6:
        return new Hexagon(HexagonParams.parse(params));
      default:
        throw new Error(`No shape has ${params.sides} sides.`);
    }
  };
}

function flyweight({ Font, FontParams, fontInputs }) {
  const fonts = new Map();
  return (index) => {
    const params = FontParams.parse(fontInputs[index & 7]);
    const key = `${params.family}:${params.size}`;
    let font = fonts.get(key);
    if (font === undefined) fonts.set(key, (font = new Font(params)));
    return font;
  };
}
