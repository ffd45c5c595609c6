/** Prints what a real mailer would do. */
export class Mailer {
  constructor(smtp, log) {
    this.smtp = smtp;
    this.log = log;
  }

  setSender(sender) {
    this.sender = sender;
  }

  async connect() {
    this.log.info(`connected to ${this.smtp.host}:${this.smtp.port}`);
  }

  send(to, subject) {
    this.log.info(`${this.sender} → ${to}: ${subject}`);
  }

  close() {
    this.log.info('disconnected');
  }
}
