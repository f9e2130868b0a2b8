// Decorators on parameters, which only the legacy kind has.
import { createContainer, value } from 'classwright';
import { inject, injectable, namedConstructor } from 'classwright/decorators';
import { attempt, Logger } from './portable.js';

@injectable()
class Server {
  @namedConstructor()
  static above(@inject('port') port: number, @inject(Logger) logger: Logger, offset: number) {
    return new this(port + offset, logger);
  }
  constructor(
    @inject('port') readonly port: number,
    @inject(Logger) readonly logger: Logger,
  ) {}
}
class AdminServer extends Server {}

@injectable()
class HalfMarked {
  constructor(
    readonly logger: Logger,
    @inject('port') readonly port: number,
  ) {}
}

export function parameters() {
  const port = value(80);
  const container = createContainer({ port, server: Server, admin: AdminServer });
  return {
    injected: container.resolve('server').port,
    injectedInParent: container.resolve('admin').logger instanceof Logger,
    injectedInMethod: container.resolve('server.above', 8000).port,
    halfMarked: attempt(() => createContainer({ port, half: HalfMarked }).resolve('half').logger.lines),
  };
}
