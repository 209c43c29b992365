import { SESv2Client, SendEmailCommand } from '@aws-sdk/client-sesv2';
import type { Message } from '../domain/message.ts';
import { CLIENT_CONFIG } from './aws.ts';
import { env } from './env.ts';
import { escapeHtml } from './html.ts';

const client = new SESv2Client(CLIENT_CONFIG);

function utf8(text: string): { Data: string; Charset: string } {
  return { Data: text, Charset: 'UTF-8' };
}

export async function sendEmail(to: string, { subject, paragraphs }: Message): Promise<void> {
  const html = paragraphs.map((paragraph) => `<p>${escapeHtml(paragraph)}</p>`).join('\n');
  await client.send(
    new SendEmailCommand({
      FromEmailAddress: env('senderAddress'),
      Destination: { ToAddresses: [to] },
      Content: {
        Simple: {
          Subject: utf8(subject),
          Body: { Text: utf8(paragraphs.join('\n\n')), Html: utf8(html) },
        },
      },
    }),
  );
}
